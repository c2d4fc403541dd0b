description: Heat enters a plate on the left, and leaves through two cooled holes
domain:
  shape: polygon
  vertices: [[0, 0], [2, 0], [2, 1], [0, 1]]
  holes:
    - [[0.5, 0.3], [0.8, 0.3], [0.8, 0.6], [0.5, 0.6]]
    - [[1.2, 0.45], [1.6, 0.45], [1.4, 0.8]]
  size: 0.25
problem:
  boundary:
    - {where: x < 1e-9, neumann: 1}
    - {group: outer, neumann: 0}
    - {group: hole-1, dirichlet: 0}
    - {group: hole-2, dirichlet: -0.3}
stop: {tolerance: 1.0e-2}
probes: [[0, 0.5]]
