description: "Example 1 with the two-level estimator (EES3) and element marking"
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
  element: P1
  estimator: two-level
  mark: elements
  strategy: doerfler
  theta: 0.5
  subdivision: bisec3
  refinement: newest-vertex
stop:
  tolerance: 0.001
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: []
ensemble:
  seeds: 100
  first: 1
