description: "Example 3, a point value on the slit domain, mollified with radius 0.35"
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
    radius: 0.35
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
  tolerance: 0.0003
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [last]
