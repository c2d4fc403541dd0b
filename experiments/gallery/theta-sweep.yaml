description: How the marking parameter and the estimator change the cost on the L-shaped domain
domain: {shape: l-shape}
problem:
  source: 1
stop: {tolerance: 3.0e-3}
snapshots: []
sweep:
  method.estimator: [two-level, hierarchical]
  method.theta: [0.3, 0.5, 0.7]
