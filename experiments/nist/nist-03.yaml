description: "NIST problem 3: the two modes of a crack in an elastic plate"
domain: {shape: polygon, vertices: [[-1, -1], [1, -1], [1, 1], [-1, 1]], slits: [[[1, 0], [0, 0]]], size: 0.7}
define:
  mode: 1
  nu: 0.3
  kappa: 3 - 4*nu
  lambda: if(mode == 1, 0.5444837367825, 0.9085291898461)
  q: if(mode == 1, 0.5430755788367, -0.2189232362488)
  theta: mod(atan2(y, x), 2*pi)
  # The second mode is the first with these phases a quarter turn behind.
  first: lambda*theta - (mode - 1)*pi/2
  second: (lambda - 2)*theta - (mode - 1)*pi/2
  size: hypot(x, y)^lambda * (1 + nu)
problem:
  elasticity: {young: 1, poisson: nu, plane: strain}
  manufactured:
    - size * ((kappa - q*(lambda + 1))*cos(first) - lambda*cos(second))
    - size * ((kappa + q*(lambda + 1))*sin(first) + lambda*sin(second))
stop: {dofs: 40000}
snapshots: [{elements: 150}]
sweep:
  define.mode: [1, 2]
  method.element: [P1, P2, P4]
claims:
  - {source: Best rate, where: element=P1, quantity: error, rate: -0.5}
  - {source: Best rate, where: element=P2, quantity: error, rate: -1, margin: 0.1}
  - {source: Best rate, where: element=P4, quantity: error, rate: -2, margin: 0.2}
