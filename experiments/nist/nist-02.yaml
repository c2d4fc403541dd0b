description: "NIST problem 2: a re-entrant corner of angle 2π, which is a slit"
domain: {shape: polygon, vertices: [[-1, -1], [1, -1], [1, 1], [-1, 1]], slits: [[[1, 0], [0, 0]]], size: 0.7}
define:
  alpha: 1/2
  theta: mod(atan2(y, x), 2*pi)
problem:
  manufactured: hypot(x, y)^alpha * sin(alpha * theta)
stop: {dofs: 5000}
snapshots: [{elements: 600}]
sweep:
  method.element: [P1, P2, P4]
  method.estimator: [null, equilibrated]
claims:
  - {source: Best rate, where: element=P1, quantity: error, rate: -0.5}
  - {source: Best rate, where: element=P2, quantity: error, rate: -1, margin: 0.1}
  - {source: Best rate, where: [element=P4, estimator=equilibrated], quantity: error, rate: -2, margin: 0.2}
  - {source: The bound, where: estimator=equilibrated, quantity: effectivity, between: [1, 1.3]}
