domain: l-shape
problem: {source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
method: {element: P2, estimator: local, mark: elements}
stop: {tolerance: 0.0005}
snapshots: []
