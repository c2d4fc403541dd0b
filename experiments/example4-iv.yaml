description: Example 4, a random coefficient on the L-shaped domain, case (iv)
domain: {shape: l-shape, level: 3}
problem:
  source: (1 - x)^(-0.4)
random:
  expansion: {kind: fourier, decay: 2, amplitude: 0.547}
  distribution: {kind: truncated-gaussian, sigma: 1}
method: {estimator: two-level, mark: edges, theta: 0.7, theta_parametric: 0.9, choose: reduction, solver: minres}
stop: {tolerance: 3.0e-3}
reference: {element: P2, indices: marked}
snapshots: [{elements: 12000}]
claims:
  - {source: Figure 11, quantity: estimate, trend: decreasing}
  - {source: Section 4, quantity: solver_steps, below: 20}
  - {source: Example 4, quantity: elements, iteration: 1, value: 96}
  - {source: Example 4, quantity: iterations, value: 19}
  - {source: Example 4, quantity: elements, value: 545636}
  - {source: Example 4, quantity: spatial_dofs, value: 271599}
  - {source: Example 4, quantity: indices, value: 23}
  - {source: Example 4, quantity: parameters, value: 6}
  - {source: Example 4, quantity: dofs, value: 6246777}
  - {source: Example 4, quantity: reference_dofs, value: 37020322}
  - {source: Example 4, quantity: total, seconds: 927}
  - {source: Figure 11, quantity: estimate, rate: -1/3}
  - {source: Figure 12, quantity: effectivity, between: [0.6, 1.0]}
  - {source: Table 3, quantity: new_indices, iteration: 0, value: 0; 1}
  - {source: Table 3, quantity: new_indices, iteration: 7, value: 0 1; 2}
  - {source: Table 3, quantity: new_indices, iteration: 11, value: 0 0 1; 1 1; 3}
  - {source: Table 3, quantity: new_indices, iteration: 14, value: 0 0 0 1; 1 0 1; 2 1; 0 2}
  - {source: Table 3, quantity: new_indices, iteration: 16, value: 0 0 0 0 1; 2 0 1; 1 0 0 1; 4}
  - {source: Table 3, quantity: new_indices, iteration: 18, value: 0 0 0 0 0 1; 1 0 0 0 1; 3 1; 0 1 1; 1 2; 2 0 0 1; 3 0 1; 1 0 0 0 0 1}
