description: Example 1 with the local estimator (EES1) and element marking
domain: {shape: square, level: 3}
problem:
  diffusion: [1, 100]
  source: 1
method: {estimator: local, mark: elements, theta: 0.5}
stop: {tolerance: 1.0e-3}
snapshots: [{tolerance: 4.0e-3}]
claims:
  - {source: Table 1, quantity: iterations, value: 77}
  - {source: Table 1, quantity: estimate, value: 9.520e-04}
  - {source: Table 1, quantity: elements, value: 57347}
  - {source: Table 1, quantity: dofs, value: 28296}
  - {source: Figure 3, quantity: estimate, rate: -0.5}
