description: Example 1 with P2 elements, the reference solution of Figure 5
domain: {shape: square, level: 3}
problem:
  diffusion: [1, 100]
  source: 1
method: {element: P2, estimator: local, theta: 0.5}
stop: {tolerance: 2.0e-5}
snapshots: []
