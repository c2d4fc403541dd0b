description: Example 1 with the two-level estimator (EES3) and edge marking, to 1e-4
domain: {shape: square, level: 3}
problem:
  diffusion: [1, 100]
  source: 1
method: {estimator: two-level, mark: edges, theta: 0.5}
stop: {tolerance: 1.0e-4}
snapshots: []
claims:
  - {source: Table 2, quantity: iterations, value: 27}
  - {source: Table 2, quantity: estimate, value: 8.168e-05}
  - {source: Table 2, quantity: dofs, value: 2181895}
  - {source: Table 2, quantity: solve, seconds: 49.567}
  - {source: Table 2, quantity: estimate, seconds: 107.107}
  - {source: Table 2, quantity: mark, seconds: 0.656}
  - {source: Table 2, quantity: refine, seconds: 15.394}
  - {source: Table 2, quantity: total, seconds: 439.862}
