description: Example 1 with the two-level estimator (EES3) and edge marking, to 1e-3
domain: {shape: square, level: 3}
problem:
  diffusion: [1, 100]
  source: 1
method: {estimator: two-level, mark: edges, theta: 0.5}
stop: {tolerance: 1.0e-3}
reference: {element: P2, tolerance: 2.0e-5}
snapshots: []
claims:
  - {source: Table 2, quantity: iterations, value: 16}
  - {source: Table 2, quantity: estimate, value: 9.661e-04}
  - {source: Table 2, quantity: dofs, value: 16261}
  - {source: Table 2, quantity: solve, seconds: 0.167}
  - {source: Table 2, quantity: estimate, seconds: 0.324}
  - {source: Table 2, quantity: mark, seconds: 0.004}
  - {source: Table 2, quantity: refine, seconds: 0.101}
  - {source: Table 2, quantity: total, seconds: 3.09}
  - {source: Figure 5, quantity: estimate, rate: -0.5}
  - {source: Figure 5, quantity: effectivity, between: [0.45, 0.7]}
