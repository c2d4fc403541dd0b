description: Case B of Bespalov, Silvester and Xu, the exponential of an expansion on the L-shaped domain
domain: {shape: l-shape, level: 3}
problem: {source: 1}
random:
  parameters: 4
  expansion: {kind: exponential, mean: 1, deviation: 0.5/sqrt(3), correlation: 1}
  transform: exp
# The domain is symmetric, so the last mesh depends on the order of ties. Of the seeds 1 to 16, eleven give theirs.
method: {stochastic: collocation, estimator: local, theta: 0.3, theta_parametric: 0.3, ties: 2}
# Their tolerance is 6e-3. Their spatial estimate is too large, so they meet it later than we do.
stop: {iterations: 34}
snapshots: [{elements: 2000}]
claims:
  - {source: Run log, quantity: points, value: 17}
  - {source: Run log, quantity: elements, value: 36866}
  - {source: Run log, quantity: vertices, value: 18737}
  - {source: Run log, quantity: parametric_estimate, value: 1.9426e-3}
  - {source: Run log, quantity: estimate, iteration: 34, below: 4.7544e-3}
  - {source: Run log, quantity: total, seconds: 250}
