description: "NIST problem 9: a mild wave front"
domain: {shape: unit-square, level: 2}
define: {alpha: 20, xc: -0.05, yc: -0.05, r0: 0.7}
problem:
  manufactured: atan(alpha * (hypot(x - xc, y - yc) - r0))
stop: {dofs: 8000}
snapshots: [{elements: 600}]
sweep:
  method.element: [P1, P2, P4]
  method.estimator: [null, equilibrated]
claims:
  - {source: Best rate, where: element=P1, quantity: error, rate: -0.5}
  - {source: Best rate, where: element=P2, quantity: error, rate: -1, margin: 0.1}
  - {source: Best rate, where: element=P4, quantity: error, rate: -2, margin: 0.25}
  - {source: The bound, where: estimator=equilibrated, quantity: effectivity, between: [1, 1.3]}
