domain: square
problem: {source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
random: {expansion: {kind: exponential, mean: 1, deviation: 0.15, correlation: [2, 1.5]}, distribution: {kind: uniform}}
method: {estimator: two-level, mark: edges, theta_parametric: 0.8, choose: reduction}
stop: {tolerance: 0.015}
snapshots: []
