domain: {shape: l-shape, level: 3}
problem: {source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
random: {parameters: 4, expansion: {kind: exponential, mean: 0.2, deviation: 0.7, correlation: [2, 1.5]}, transform: exp, distribution: {kind: uniform}}
method: {stochastic: collocation, estimator: two-level, mark: edges, theta: 0.4, theta_parametric: 0.6}
stop: {tolerance: 0.055}
snapshots: []
