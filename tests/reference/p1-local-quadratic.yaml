domain: l-shape
problem: {source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
method: {estimator: local-quadratic, mark: elements}
stop: {tolerance: 0.012}
snapshots: []
