description: "NIST problem 2: a re-entrant corner of angle 2π, which is a slit"
domain:
  shape: polygon
  vertices: [[-1, -1], [1, -1], [1, 1], [-1, 1]]
  holes: []
  slits: [[[1, 0], [0, 0]]]
  size: 0.7
problem:
  source: 0
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  manufactured: "hypot(x, y)^(1/2)*sin(1/2*mod(atan2(y, x), 2*pi))"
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
