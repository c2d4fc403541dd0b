description: "NIST problem 1: an analytic solution"
domain: {shape: unit-square, level: 2}
define: {p: 10}
problem:
  manufactured: (16 * x * (1 - x) * y * (1 - y))^p
stop: {dofs: 8000}
snapshots: [{elements: 600}]
sweep:
  method.element: [P1, P2, P4]
  method.estimator: [null, equilibrated]
claims:
  - {source: Best rate, where: element=P1, quantity: error, rate: -0.5}
  - {source: Best rate, where: element=P2, quantity: error, rate: -1, margin: 0.1}
  - {source: Best rate, where: element=P4, quantity: error, rate: -2, margin: 0.2}
  - {source: The bound, where: estimator=equilibrated, quantity: effectivity, between: [1, 1.3]}
