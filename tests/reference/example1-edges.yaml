domain: square
problem: {diffusion: [1, 100], source: 1}
method: {estimator: two-level, mark: edges, ties: all}
stop: {tolerance: 0.0005}
snapshots: []
