description: "NIST problem 5: a battery of five materials, with no known solution"
domain:
  shape: file
  path: inputs/mesh.msh
problem:
  source: 0
  flux: [0, 0]
  dirichlet: 0
  boundary:
    - {where: "x == 0", neumann: 0}
    - {where: "y == 24", robin: 1, neumann: 3}
    - {where: "x == 8.4", robin: 2, neumann: 2}
    - {where: "y == 0", robin: 3, neumann: 1}
  regions:
    - {group: material-1, diffusion: 25}
    - {group: material-2, diffusion: [7, 0.8], source: 1}
    - {group: material-3, diffusion: [5, 0.0001], source: 1}
    - {group: material-4, diffusion: 0.2}
    - {group: material-5, diffusion: 0.05}
  diffusion: 1
method:
  element: P1
  estimator: equilibrated
  strategy: doerfler
  theta: 0.5
  ties: geometric
  refinement: newest-vertex
  mark: elements
stop:
  dofs: 40000
limits:
  iterations: 500
  spatial_dofs: 5000000
  dofs: 64000000
probes: []
snapshots: [{elements: 1200}]
