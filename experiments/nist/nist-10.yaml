description: "NIST problem 10: a singularity along an inner line"
domain: {shape: square, level: 2}
define: {alpha: 2.01, beta: 0, s: x - beta * (y + 1)}
problem:
  manufactured: cos(pi * y / 2) + if(s > 0, s^alpha, 0)
stop: {dofs: 8000}
snapshots: [{elements: 600}]
sweep:
  method.element: [P1, P2, P4]
  method.estimator: [null, equilibrated]
claims:
  - {source: Best rate, where: element=P1, quantity: error, rate: -0.5}
  - {source: Best rate, where: element=P2, quantity: error, rate: -1, margin: 0.1}
  - {source: Isotropic limit, where: element=P4, quantity: error, rate: -1.51, margin: 0.1}
  - {source: The bound, where: estimator=equilibrated, quantity: effectivity, between: [1, 1.3]}
