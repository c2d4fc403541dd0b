description: "Example 3 with radius 0.2, against a reference on the last mesh refined twice"
domain:
  shape: slit
  level: 3
problem:
  source: 1
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  diffusion: 1
goal:
  mollifier:
    centre: [0.4, -0.5]
    radius: 0.2
method:
  element: P1
  estimator: two-level
  mark: edges
  strategy: doerfler
  theta: 0.3
  ties: geometric
  subdivision: bisec3
  refinement: newest-vertex
  goal_marking: balanced
stop:
  tolerance: 0.00008
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
reference:
  refinements: 2
  element: P1
snapshots: []
