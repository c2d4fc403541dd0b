domain: l-shape
problem: {source: (1 - x)^(-0.4)}
random: {expansion: {kind: fourier, decay: 2, amplitude: 0.547}, distribution: {kind: truncated-gaussian, sigma: 1}}
method: {estimator: two-level, mark: edges, theta: 0.7, theta_parametric: 0.9, choose: reduction}
stop: {tolerance: 0.003}
snapshots: []
