domain: l-shape
problem: {source: 0, dirichlet: (1 - x)^2}
method: {element: P2, estimator: local, mark: elements}
stop: {tolerance: 4e-05}
probes: [[0.01, 0.01]]
snapshots: []
