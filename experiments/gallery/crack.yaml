description: A plate with an edge crack, sheared out of its plane
domain:
  shape: polygon
  vertices: [[-1, -1], [1, -1], [1, 1], [-1, 1]]
  slits: [[[-1, 0], [0, 0]]]
problem:
  boundary:
    - {where: y > 1 - 1e-9, dirichlet: 1}
    - {where: y < -1 + 1e-9, dirichlet: -1}
    - {neumann: 0}
method: {element: P2}
stop: {tolerance: 1.0e-3}
probes: [[0, 0.1]]
