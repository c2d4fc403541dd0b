description: A steel plate with an edge crack and a random Young's modulus, pulled open. Units are metres and pascals
domain:
  shape: polygon
  vertices: [[-0.1, -0.1], [0.1, -0.1], [0.1, 0.1], [-0.1, 0.1]]
  slits: [[[-0.1, 0], [0, 0]]]
  size: 0.05
problem:
  elasticity: {poisson: 0.3, plane: stress}
  boundary:
    - {where: y == -0.1, dirichlet: [0, 0]}
    - {where: y == 0.1, traction: [0, 50e6]}
    - {traction: [0, 0]}
random:
  expansion:
    kind: terms
    mean: 210e9
    terms: [20e9 * x/0.1, 20e9 * y/0.1, "40e9 * exp(-(hypot(x, y)/0.05)^2)"]
  start: {parameters: 3}
method: {levels: multi}
stop: {tolerance: 0.3}
probes: [[-0.1, 0.1], [0.02, 0.001]]
