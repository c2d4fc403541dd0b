description: "NIST problem 4: a peak"
domain: {shape: unit-square, level: 2}
define: {alpha: 1000, xc: 0.5, yc: 0.5}
problem:
  manufactured: exp(-alpha * ((x - xc)^2 + (y - yc)^2))
stop: {dofs: 8000}
snapshots: [{elements: 600}]
sweep:
  method.element: [P1, P2, P4]
  method.estimator: [null, equilibrated]
claims:
  - {source: Best rate, where: element=P1, quantity: error, rate: -0.5, margin: 0.1}
  - {source: The bound, where: estimator=equilibrated, quantity: effectivity, between: [1, 1.3]}
