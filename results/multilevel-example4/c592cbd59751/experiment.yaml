description: "Example 4 of the T-IFISS paper, on one mesh and with a mesh for each index"
domain:
  shape: l-shape
  level: 3
problem:
  source: "(1 - x)^(-0.4)"
  flux: [0, 0]
  dirichlet: 0
  boundary: []
  regions: []
random:
  expansion:
    kind: fourier
    mean: 1
    decay: 2
    amplitude: 0.547
  distribution:
    kind: truncated-gaussian
    sigma: 1
  start:
    parameters: 1
    degree: 1
  lookahead: 1
method:
  element: P1
  strategy: doerfler
  theta: 0.7
  ties: geometric
  subdivision: bisec3
  refinement: newest-vertex
  choose: both
  solver: cg
  solver_steps: 1000
  levels: multi
  estimator: two-level
  mark: edges
stop:
  tolerance: 0.003
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: []
