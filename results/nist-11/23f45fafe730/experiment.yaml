description: "NIST problem 11: Kellogg's intersecting interfaces"
domain:
  shape: square
  level: 2
problem:
  diffusion: "if(x*y > 0, 161.4476387975881, 1)"
  source: 0
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
  manufactured: "hypot(x, y)^0.1*if(y >= 0, if(x >= 0, cos((pi/2 - -14.92256510455152)*0.1)*cos((mod(atan2(y, x), 2*pi) - pi/2 + pi/4)*0.1), cos(pi/4*0.1)*cos((mod(atan2(y, x), 2*pi) - pi + -14.92256510455152)*0.1)), if(x < 0, cos(-14.92256510455152*0.1)*cos((mod(atan2(y, x), 2*pi) - pi - pi/4)*0.1), cos((pi/2 - pi/4)*0.1)*cos((mod(atan2(y, x), 2*pi) - 3*pi/2 - -14.92256510455152)*0.1)))"
method:
  element: P4
  strategy: doerfler
  theta: 0.8
  ties: geometric
  refinement: newest-vertex
  estimator: enriched
  mark: edges
  quadrature: adaptive
stop:
  dofs: 2000
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [{elements: 600}]
