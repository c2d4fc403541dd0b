domain: l-shape
problem: {source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
random: {expansion: {kind: fourier, decay: 2, amplitude: 0.547}, distribution: {kind: uniform}}
method: {estimator: local, mark: elements, theta_parametric: 0.8, choose: reduction}
stop: {tolerance: 0.022}
snapshots: []
