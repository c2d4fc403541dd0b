description: "NIST problem 11: Kellogg's intersecting interfaces"
domain: {shape: square, level: 2}
define:
  tau: 0.1
  rho: pi/4
  sigma: -14.92256510455152
  theta: mod(atan2(y, x), 2*pi)
  first: cos((pi/2 - sigma)*tau) * cos((theta - pi/2 + rho)*tau)
  second: cos(rho*tau) * cos((theta - pi + sigma)*tau)
  third: cos(sigma*tau) * cos((theta - pi - rho)*tau)
  fourth: cos((pi/2 - rho)*tau) * cos((theta - 3*pi/2 - sigma)*tau)
problem:
  diffusion: if(x*y > 0, 161.4476387975881, 1)
  manufactured: hypot(x, y)^tau * if(y >= 0, if(x >= 0, first, second), if(x < 0, third, fourth))
stop: {dofs: 2000}
snapshots: [{elements: 600}]
sweep:
  method.element: [P1, P2, P4]
  method.estimator: [null, equilibrated]
claims:
  - {source: Best rate, where: [element=P1, estimator=equilibrated], quantity: error, rate: -0.5}
  - {source: Best rate, where: [element=P2, estimator=equilibrated], quantity: error, rate: -1, margin: 0.1}
  - {source: The bound, where: estimator=equilibrated, quantity: effectivity, between: [1, 4]}
