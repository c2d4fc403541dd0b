domain: l-shape
problem: {diffusion: [2 + x + 0.5*y^2, 1 + 0.3*x*y], source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
method: {estimator: hierarchical, mark: elements}
stop: {tolerance: 0.005}
snapshots: []
