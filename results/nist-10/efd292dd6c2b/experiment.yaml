description: "NIST problem 10: a singularity along an inner line"
domain:
  shape: square
  level: 2
problem:
  source: 0
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  manufactured: "cos(pi*y/2) + if(x - 0*(y + 1) > 0, (x - 0*(y + 1))^2.01, 0)"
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
