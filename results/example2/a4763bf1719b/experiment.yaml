description: "Example 2, a harmonic function on the L-shaped domain to nine digits"
domain:
  shape: l-shape
  level: 3
problem:
  source: 0
  flux: [0, 0]
  dirichlet: "(1 - x)^2"
  boundary: []
  regions: []
  diffusion: 1
method:
  element: P2
  estimator: local
  strategy: doerfler
  theta: 0.5
  ties: geometric
  refinement: newest-vertex
  mark: elements
stop:
  tolerance: 0.00004
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: [[0.01, 0.01]]
snapshots: [{tolerance: 0.001}]
