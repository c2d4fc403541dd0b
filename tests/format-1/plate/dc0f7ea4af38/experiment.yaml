description: "Heat enters a plate on the left, and leaves through two cooled holes"
domain:
  shape: polygon
  vertices: [[0, 0], [2, 0], [2, 1], [0, 1]]
  holes:
    - [[0.5, 0.3], [0.8, 0.3], [0.8, 0.6], [0.5, 0.6]]
    - [[1.2, 0.45], [1.6, 0.45], [1.4, 0.8]]
  slits: []
  size: 0.6
problem:
  source: 0
  flux: [0, 0]
  dirichlet: 0
  boundary:
    - {where: "x < 1e-9", neumann: 1}
    - {group: outer, neumann: 0}
    - {group: hole-1, dirichlet: 0}
    - {group: hole-2, dirichlet: -0.3}
  regions: []
  diffusion: 1
method:
  element: P1
  strategy: doerfler
  theta: 0.5
  ties: geometric
  subdivision: bisec3
  refinement: newest-vertex
  estimator: two-level
  mark: edges
stop:
  iterations: 3
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: [[0, 0.5]]
snapshots: [{elements: 100000}]
