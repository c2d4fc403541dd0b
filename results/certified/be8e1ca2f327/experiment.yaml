description: "The exact energy of the L-shaped domain under a unit load, with certain digits"
domain:
  shape: l-shape
  level: 3
problem:
  source: 1
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  diffusion: 1
method:
  element: P6
  estimator: equilibrated
  strategy: doerfler
  theta: 0.8
  ties: geometric
  refinement: newest-vertex
  mark: elements
stop:
  tolerance: 0.00001
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [{elements: 27777}]
