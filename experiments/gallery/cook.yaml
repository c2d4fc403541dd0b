description: Cook's membrane, clamped on the left and sheared on the right
domain: {shape: polygon, vertices: [[0, 0], [48, 44], [48, 60], [0, 44]], size: 8}
problem:
  elasticity: {young: 1, poisson: 1/3, plane: stress}
  boundary:
    - {where: x == 0, dirichlet: [0, 0]}
    - {where: x == 48, traction: [0, 1/16]}
    - {traction: [0, 0]}
stop: {tolerance: 1.0e-3}
probes: [[48, 52]]
