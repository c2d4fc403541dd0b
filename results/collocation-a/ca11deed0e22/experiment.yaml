description: "Case A of Bespalov, Silvester and Xu, an affine coefficient on the square"
domain:
  shape: unit-square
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
    kind: fourier
    mean: 1
    decay: 2
    amplitude: 0.547
  distribution:
    kind: uniform
method:
  element: P1
  estimator: local
  strategy: doerfler
  theta: 0.3
  ties: geometric
  subdivision: bisec3
  refinement: newest-vertex
  theta_parametric: 0.3
  stochastic: collocation
  mark: elements
  nodes: clenshaw-curtis
stop:
  iterations: 26
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [{elements: 2000}]
