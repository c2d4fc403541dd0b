domain: {shape: square, level: 3}
problem: {diffusion: 1 + 0.2*x + 0.3*y2*y, source: 10*exp(-(6 + 2*y1)*(x - 0.1 - 0.45*y1)^2 - 5*(y + 0.15 - 0.3*y2)^2)}
random: {parameters: 2, distribution: {kind: uniform}}
method: {stochastic: collocation, estimator: two-level, mark: edges, theta: 0.3, theta_parametric: 0.3}
stop: {tolerance: 0.13}
snapshots: []
