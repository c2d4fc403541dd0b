description: Example 4, a random coefficient on the L-shaped domain, case (i)
domain: {shape: l-shape, level: 3}
problem:
  source: (1 - x)^(-0.4)
random:
  expansion: {kind: fourier, decay: 2, amplitude: 0.547}
  distribution: {kind: truncated-gaussian, sigma: 1}
method: {estimator: two-level, mark: edges, theta: 1, theta_parametric: 1, choose: reduction, solver: minres}
stop: {tolerance: 5.1e-3}
snapshots: []
claims:
  - {source: Figure 11, quantity: estimate, trend: decreasing}
  - {source: Section 4, quantity: solver_steps, below: 20}
