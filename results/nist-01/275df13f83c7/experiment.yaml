description: "NIST problem 1: an analytic solution"
domain:
  shape: unit-square
  level: 2
problem:
  source: 0
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  manufactured: "(16*x*(1 - x)*y*(1 - y))^10"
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
