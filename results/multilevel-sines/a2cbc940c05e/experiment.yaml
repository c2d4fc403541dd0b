description: "A mesh for each index, with sines and truncated Gaussian parameters on the L-shaped domain"
domain:
  shape: l-shape
  level: 4
problem:
  source: 1
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
random:
  expansion:
    kind: terms
    mean: 1
    terms: "3*sin(m*pi*(x - y))/(m*pi)^2"
  distribution:
    kind: truncated-gaussian
    sigma: 1
  start:
    parameters: 0
    degree: 0
  lookahead: 1
method:
  element: P1
  strategy: doerfler
  theta: 0.2
  ties: geometric
  subdivision: bisec3
  refinement: newest-vertex
  theta_parametric: 0.9
  choose: reduction
  solver: cg
  solver_steps: 1000
  levels: multi
  estimator: two-level
  mark: edges
stop:
  tolerance: 0.013
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
reference:
  element: P3
  tolerance: 0.001
  refinements: 0
  indices: same
snapshots: []
