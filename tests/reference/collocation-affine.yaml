domain: {shape: unit-square, level: 3}
problem: {source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
random: {parameters: 4, expansion: {kind: fourier, decay: 2, amplitude: 0.547}, distribution: {kind: uniform}}
method: {stochastic: collocation, estimator: local, mark: elements, theta: 0.3, theta_parametric: 0.3}
stop: {tolerance: 0.025}
snapshots: []
