domain:
  shape: unit-square
  level: 2
problem:
  diffusion: "exp(0.3*y1 + 0.4*y2*x)"
  source: 8
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
goal:
  weight: 3
  flux: [0, 0]
random:
  parameters: 2
  distribution:
    kind: gaussian
method:
  element: P2
  strategy: doerfler
  theta: 0.5
  ties: geometric
  refinement: newest-vertex
  theta_parametric: 0.9
  stochastic: collocation
  estimator: local
  mark: elements
  nodes: leja
stop:
  iterations: 5
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: [[0.4, 0.3]]
snapshots: [first]
