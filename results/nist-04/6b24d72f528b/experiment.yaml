description: "NIST problem 4: a peak"
domain:
  shape: unit-square
  level: 2
problem:
  source: 0
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  manufactured: "exp(-1000*((x - 0.5)^2 + (y - 0.5)^2))"
  diffusion: 1
method:
  element: P4
  estimator: equilibrated
  strategy: doerfler
  theta: 0.8
  ties: geometric
  refinement: newest-vertex
  mark: elements
  quadrature: adaptive
stop:
  dofs: 8000
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [{elements: 600}]
