description: "A mesh for each index, with nine discs of random conductivity"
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
    kind: terms
    mean: 1
    terms: ["0.5*(hypot(x - 1/6, y - 1/6) < 1/8)", "0.7*(hypot(x - 3/6, y - 1/6) < 1/8)", "0.5*(hypot(x - 5/6, y - 1/6) < 1/8)", "0.7*(hypot(x - 1/6, y - 3/6) < 1/8)", "0.9*(hypot(x - 3/6, y - 3/6) < 1/8)", "0.7*(hypot(x - 5/6, y - 3/6) < 1/8)", "0.5*(hypot(x - 1/6, y - 5/6) < 1/8)", "0.7*(hypot(x - 3/6, y - 5/6) < 1/8)", "0.5*(hypot(x - 5/6, y - 5/6) < 1/8)"]
  distribution:
    kind: uniform
  start:
    parameters: 0
    degree: 0
  lookahead: 9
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
  tolerance: 0.007
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [last]
