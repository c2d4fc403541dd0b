description: Example 1 with the two-level estimator (EES3) and element marking
domain: {shape: square, level: 3}
problem:
  diffusion: [1, 100]
  source: 1
method: {estimator: two-level, mark: elements, theta: 0.5}
stop: {tolerance: 1.0e-3}
snapshots: [first, {tolerance: 4.0e-3}]
claims:
  - {source: Table 1, quantity: iterations, value: 24}
  - {source: Table 1, quantity: estimate, value: 9.668e-04}
  - {source: Table 1, quantity: elements, value: 30498}
  - {source: Table 1, quantity: dofs, value: 14934}
  - {source: Figure 3, quantity: estimate, rate: -0.5}
  - {source: Figure 2, quantity: elements, iteration: 1, value: 128}
