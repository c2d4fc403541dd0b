description: A flat heat sink, heated along its base, which loses heat through its faces and its rim
domain:
  shape: polygon
  vertices: [[0, 0], [5, 0], [5, 3], [4, 3], [4, 1], [3, 1], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]]
  size: 1.5
problem:
  reaction: 0.05
  boundary:
    - {where: y == 0, neumann: exp(-(x - 2)^2)}
    - {robin: 0.05 + 0.02*y}
method: {element: P6}
stop: {tolerance: 1.0e-6}
probes: [[2, 0], [4.5, 3]]
