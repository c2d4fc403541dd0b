description: Example 1 with the two-level estimator (EES3) and edge marking, to 5e-4
domain: {shape: square, level: 3}
problem:
  diffusion: [1, 100]
  source: 1
method: {estimator: two-level, mark: edges, theta: 0.5}
stop: {tolerance: 5.0e-4}
snapshots: []
claims:
  - {source: Table 2, quantity: iterations, value: 19}
  - {source: Table 2, quantity: estimate, value: 4.923e-04}
  - {source: Table 2, quantity: dofs, value: 63864}
  - {source: Table 2, quantity: solve, seconds: 0.811}
  - {source: Table 2, quantity: estimate, seconds: 2.013}
  - {source: Table 2, quantity: mark, seconds: 0.016}
  - {source: Table 2, quantity: refine, seconds: 0.366}
  - {source: Table 2, quantity: total, seconds: 7.937}
