domain: unit-square
problem: {source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
random: {expansion: {kind: cosine, mean: 1, correlation: 1}, distribution: {kind: uniform}, lookahead: 2}
method: {estimator: two-level, mark: edges, theta_parametric: 0.9, choose: reduction}
stop: {tolerance: 0.004}
snapshots: []
