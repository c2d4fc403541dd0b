description: "NIST problem 7: a singularity along a side"
domain: {shape: unit-square, level: 2}
define: {alpha: 0.6}
problem:
  manufactured: x^alpha
method: {theta: 0.8}
stop: {dofs: 5000}
snapshots: [{elements: 600}]
sweep:
  method.element: [P1, P2, P4]
  method.estimator: [null, equilibrated]
claims:
  - {source: Isotropic limit, quantity: error, rate: -0.1, margin: 0.02}
  - {source: The bound, where: estimator=equilibrated, quantity: effectivity, between: [1, 1.3]}
