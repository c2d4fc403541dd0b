description: "NIST problem 3: the two modes of a crack in an elastic plate"
domain:
  shape: polygon
  vertices: [[-1, -1], [1, -1], [1, 1], [-1, 1]]
  holes: []
  slits: [[[1, 0], [0, 0]]]
  size: 0.7
problem:
  elasticity:
    young: 1
    poisson: 0.3
    plane: strain
  source: [0, 0]
  dirichlet: [0, 0]
  boundary: []
  regions: []
  manufactured: ["hypot(x, y)^if(2 == 1, 0.5444837367825, 0.9085291898461)*(1 + 0.3)*((3 - 4*0.3 - if(2 == 1, 0.5430755788367, -0.2189232362488)*(if(2 == 1, 0.5444837367825, 0.9085291898461) + 1))*cos(if(2 == 1, 0.5444837367825, 0.9085291898461)*mod(atan2(y, x), 2*pi) - (2 - 1)*pi/2) - if(2 == 1, 0.5444837367825, 0.9085291898461)*cos((if(2 == 1, 0.5444837367825, 0.9085291898461) - 2)*mod(atan2(y, x), 2*pi) - (2 - 1)*pi/2))", "hypot(x, y)^if(2 == 1, 0.5444837367825, 0.9085291898461)*(1 + 0.3)*((3 - 4*0.3 + if(2 == 1, 0.5430755788367, -0.2189232362488)*(if(2 == 1, 0.5444837367825, 0.9085291898461) + 1))*sin(if(2 == 1, 0.5444837367825, 0.9085291898461)*mod(atan2(y, x), 2*pi) - (2 - 1)*pi/2) + if(2 == 1, 0.5444837367825, 0.9085291898461)*sin((if(2 == 1, 0.5444837367825, 0.9085291898461) - 2)*mod(atan2(y, x), 2*pi) - (2 - 1)*pi/2))"]
method:
  element: P2
  strategy: doerfler
  theta: 0.5
  ties: geometric
  refinement: newest-vertex
  estimator: enriched
  mark: edges
  quadrature: adaptive
stop:
  dofs: 40000
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [{elements: 150}]
