description: "Case B of Bespalov, Silvester and Xu, the exponential of an expansion on the L-shaped domain"
domain:
  shape: l-shape
  level: 3
problem:
  source: 1
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
random:
  parameters: 4
  expansion:
    kind: exponential
    mean: 1
    deviation: 0.2886751345948129
    correlation: [1, 1]
  transform: exp
  distribution:
    kind: uniform
method:
  element: P1
  estimator: local
  strategy: doerfler
  theta: 0.3
  ties: 2
  subdivision: bisec3
  refinement: newest-vertex
  theta_parametric: 0.3
  stochastic: collocation
  mark: elements
  nodes: clenshaw-curtis
stop:
  iterations: 34
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [{elements: 2000}]
