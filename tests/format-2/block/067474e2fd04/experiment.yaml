domain:
  shape: polygon
  vertices: [[0, 0], [2, 0], [1.7, 1], [0, 1.2]]
  holes: []
  slits: []
  size: 1.5
problem:
  elasticity:
    poisson: 0.3
    plane: strain
  source: [0.2, -1]
  dirichlet: [0, 0]
  boundary:
    - {where: "x == 0", dirichlet: [0, 0], traction: [0, 0]}
    - {dirichlet: [free, free], traction: [0, 0]}
  regions: []
random:
  expansion:
    kind: terms
    mean: 1
    terms: ["0.2*x", "0.3*y"]
  distribution:
    kind: uniform
  start:
    parameters: 1
    degree: 1
  lookahead: 1
method:
  element: P2
  strategy: doerfler
  theta: 0.5
  ties: geometric
  refinement: newest-vertex
  choose: both
  solver: cg
  solver_steps: 1000
  levels: multi
  estimator: enriched
  mark: edges
stop:
  iterations: 3
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: [[1.3, 0.4]]
snapshots: [first]
