description: "The mean of a random solution near one point of the L-shaped domain"
domain:
  shape: l-shape
  level: 2
problem:
  source: 1
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
goal:
  mollifier:
    centre: [0.5, -0.5]
    radius: 0.25
random:
  expansion:
    kind: exponential
    mean: 1
    deviation: 0.1
    correlation: [2, 2]
  distribution:
    kind: uniform
  start:
    parameters: 1
    degree: 1
  lookahead: 1
method:
  element: P1
  strategy: doerfler
  theta: 0.4
  ties: geometric
  subdivision: bisec3
  refinement: newest-vertex
  goal_marking: balanced
  theta_parametric: 0.9
  choose: reduction
  solver: cg
  solver_steps: 1000
  estimator: two-level
  mark: edges
stop:
  iterations: 3
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: [[0.5, 0.5]]
reference:
  element: P2
  refinements: 0
  indices: detail
snapshots: [{elements: 100000}]
