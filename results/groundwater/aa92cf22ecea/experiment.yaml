description: "The water table between two ditches, under steady recharge and with a lognormal conductivity"
domain:
  shape: unit-square
  level: 2
problem:
  source: 1
  flux: [0, 0]
  dirichlet: 0
  boundary: [{where: "y == 0 or y == 1", neumann: 0}]
  regions: []
random:
  parameters: 8
  expansion:
    kind: exponential
    mean: 0
    deviation: 0.3
    correlation: [2, 2]
  transform: exp
  distribution:
    kind: gaussian
method:
  element: P3
  strategy: doerfler
  theta: 0.8
  ties: geometric
  refinement: newest-vertex
  theta_parametric: 0.9
  stochastic: collocation
  estimator: enriched
  mark: edges
  nodes: leja
stop:
  tolerance: 0.0005
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: [[0.5, 0.5]]
snapshots: [{elements: 27777}]
