domain: slit
problem: {diffusion: [1, 3], source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
method: {estimator: two-level, mark: edges, strategy: maximum, theta: 0.4}
stop: {tolerance: 0.006}
snapshots: []
