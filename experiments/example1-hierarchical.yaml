description: Example 1 with the hierarchical estimator (EES2) and element marking
domain: {shape: square, level: 3}
problem:
  diffusion: [1, 100]
  source: 1
method: {estimator: hierarchical, mark: elements, theta: 0.5}
stop: {tolerance: 1.0e-3}
snapshots: [{tolerance: 4.0e-3}]
claims:
  - {source: Table 1, quantity: iterations, value: 25}
  - {source: Table 1, quantity: estimate, value: 8.619e-04}
  - {source: Table 1, quantity: elements, value: 36390}
  - {source: Table 1, quantity: dofs, value: 17875}
  - {source: Figure 3, quantity: estimate, rate: -0.5}
