description: "NIST problem 12: a corner, a front, a peak and a layer at once"
domain:
  shape: polygon
  vertices: [[-1, -1], [0, -1], [0, 0], [1, 0], [1, 1], [-1, 1]]
  holes: []
  slits: []
  size: 0.15
problem:
  source: 0
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  manufactured: "hypot(x, y)^(2/3)*sin(2/3*mod(atan2(y, x), 2*pi)) + atan(200*(hypot(x, y + 3/4) - 3/4)) + exp(-1000*((x + sqrt(5)/4)^2 + (y + 1/4)^2)) + exp(-(1 + y)/0.01)"
  diffusion: 1
method:
  element: P2
  estimator: equilibrated
  strategy: doerfler
  theta: 0.8
  ties: geometric
  refinement: newest-vertex
  mark: elements
  quadrature: adaptive
stop:
  dofs: 8000
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [{elements: 1200}]
