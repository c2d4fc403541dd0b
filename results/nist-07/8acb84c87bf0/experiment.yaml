description: "NIST problem 7: a singularity along a side"
domain:
  shape: unit-square
  level: 2
problem:
  source: 0
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  manufactured: "x^0.6"
  diffusion: 1
method:
  element: P4
  strategy: doerfler
  theta: 0.8
  ties: geometric
  refinement: newest-vertex
  estimator: enriched
  mark: edges
  quadrature: adaptive
stop:
  dofs: 5000
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [{elements: 600}]
