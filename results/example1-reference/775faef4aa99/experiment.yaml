description: "Example 1 with P2 elements, the reference solution of Figure 5"
domain:
  shape: square
  level: 3
problem:
  diffusion: [1, 100]
  source: 1
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
method:
  element: P2
  estimator: local
  strategy: doerfler
  theta: 0.5
  ties: geometric
  refinement: newest-vertex
  mark: elements
stop:
  tolerance: 0.00002
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: []
