domain: {shape: square, level: 3}
problem: {source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
random: {parameters: 3, expansion: {kind: terms, mean: 1 + 0.1*x, terms: [0.35*cos(x + 0.3*y), 0.2*sin(2*x - y + 0.4), 0.1*x*y]}, transform: square, distribution: {kind: truncated-gaussian, sigma: 0.8}}
method: {stochastic: collocation, nodes: leja, estimator: hierarchical, mark: elements, theta: 0.4, theta_parametric: 0.6}
stop: {tolerance: 0.06}
snapshots: []
