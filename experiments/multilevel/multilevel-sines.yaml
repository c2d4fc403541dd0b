description: A mesh for each index, with sines and truncated Gaussian parameters on the L-shaped domain
domain: {shape: l-shape, level: 4}
problem: {source: 1}
random:
  expansion: {kind: terms, terms: 3*sin(m*pi*(x - y))/(m*pi)^2}
  distribution: {kind: truncated-gaussian, sigma: 1}
  start: {parameters: 0, degree: 0}
method: {levels: multi, choose: reduction, theta: 0.2, theta_parametric: 0.9}
stop: {tolerance: 1.3e-2}
reference: {element: P3, tolerance: 1.0e-3}
snapshots: []
claims:
  - {source: Run log, quantity: iterations, value: 24}
  - {source: Run log, quantity: dofs, value: 3936}
  - {source: Run log, quantity: estimate, value: 1.2167e-2}
  - {source: Run log, quantity: total, seconds: 23.7}
