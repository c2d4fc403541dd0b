description: "NIST problem 9: a mild wave front"
domain:
  shape: unit-square
  level: 2
problem:
  source: 0
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  manufactured: "atan(20*(hypot(x - -0.05, y - -0.05) - 0.7))"
  diffusion: 1
method:
  element: P1
  estimator: equilibrated
  strategy: doerfler
  theta: 0.5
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
