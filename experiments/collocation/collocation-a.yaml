description: Case A of Bespalov, Silvester and Xu, an affine coefficient on the square
domain: {shape: unit-square, level: 3}
problem: {source: 1}
random:
  parameters: 4
  expansion: {kind: fourier, decay: 2, amplitude: 0.547}
method: {stochastic: collocation, estimator: local, theta: 0.3, theta_parametric: 0.3}
# Their tolerance is 6e-3. Their spatial estimate is too large, so they meet it two iterations later than we do.
stop: {iterations: 26}
snapshots: [{elements: 2000}]
claims:
  - {source: Run log, quantity: points, value: 13}
  - {source: Run log, quantity: elements, value: 32456}
  - {source: Run log, quantity: vertices, value: 16473}
  - {source: Run log, quantity: parametric_estimate, value: 2.9256e-3}
  - {source: Run log, quantity: estimate, iteration: 26, below: 5.5536e-3}
  - {source: Run log, quantity: total, seconds: 139}
