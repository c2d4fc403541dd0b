domain: square
problem: {diffusion: [1, 100], source: 1}
method: {estimator: local, mark: elements, ties: all}
stop: {tolerance: 0.001}
snapshots: []
