domain: l-shape
problem: {diffusion: [1, 4], source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
method: {estimator: two-level, mark: edges, subdivision: red}
stop: {tolerance: 0.004}
snapshots: []
