domain:
  shape: square
  level: 3
problem:
  source: 1
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  diffusion: 1
method:
  element: P1
  strategy: doerfler
  theta: 0.5
  subdivision: bisec3
  refinement: newest-vertex
  estimator: two-level
  mark: edges
stop:
  iterations: 5
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: []
ensemble:
  seeds: 3
  first: 1
