description: "A mesh for each index, with Fourier modes on the unit square"
domain:
  shape: unit-square
  level: 4
problem:
  source: 1
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
random:
  expansion:
    kind: fourier
    mean: 1
    decay: 2
    amplitude: 0.547
  distribution:
    kind: uniform
  start:
    parameters: 0
    degree: 0
  lookahead: 1
method:
  element: P1
  strategy: doerfler
  theta: 0.4
  ties: geometric
  subdivision: bisec3
  refinement: newest-vertex
  choose: both
  solver: cg
  solver_steps: 1000
  levels: multi
  estimator: two-level
  mark: edges
stop:
  tolerance: 0.005
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
reference:
  element: P3
  tolerance: 0.0004
  refinements: 0
  indices: same
snapshots: [last]
