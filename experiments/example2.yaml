description: Example 2, a harmonic function on the L-shaped domain to nine digits
domain: {shape: l-shape, level: 3}
problem:
  dirichlet: (1 - x)^2
method: {element: P2, estimator: local, theta: 0.5}
stop: {tolerance: 4.0e-5}
probes: [[0.01, 0.01]]
snapshots: [{tolerance: 1.0e-3}]
claims:
  - {source: Example 2, quantity: iterations, value: 38}
  - {source: Example 2, quantity: dofs, value: 253231}
  - {source: Example 2, quantity: probe_1, value: 1.02679192311}
  # Nine correct digits: within 5e-9 of the exact 1.02679192610.
  - {source: Example 2, quantity: probe_1, iteration: 38, between: [1.0267919211, 1.0267919311]}
  - {source: Example 2, quantity: total, seconds: 59.6}
  - {source: Figure 6, quantity: estimate, rate: -1, margin: 0.1}
