domain: {shape: l-shape, level: 3}
problem: {source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
random: {parameters: 3, expansion: {kind: exponential, mean: 0.2, deviation: 0.7, correlation: [2, 1.5]}, transform: exp, distribution: {kind: uniform}}
method: {stochastic: collocation, levels: multi, estimator: local, mark: elements, theta: 0.3, theta_parametric: 0.5}
stop: {tolerance: 0.075}
snapshots: []
