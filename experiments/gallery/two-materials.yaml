description: A heated copper core in a block of steel, meshed by Gmsh
domain: {shape: file, path: two-materials.msh}
problem:
  regions:
    - {group: copper, diffusion: 8, source: 10}
  boundary:
    - {group: inlet, dirichlet: 2*y*(1 - y)}
    - {group: walls, neumann: 0}
    - {group: outlet, dirichlet: 0}
stop: {tolerance: 1.5e-2}
