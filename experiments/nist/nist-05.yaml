description: "NIST problem 5: a battery of five materials, with no known solution"
domain: {shape: file, path: battery.msh}
problem:
  regions:
    - {group: material-1, diffusion: 25}
    - {group: material-2, diffusion: [7, 0.8], source: 1}
    - {group: material-3, diffusion: [5, 0.0001], source: 1}
    - {group: material-4, diffusion: 0.2}
    - {group: material-5, diffusion: 0.05}
  boundary:
    - {where: x == 0, neumann: 0}
    - {where: y == 24, robin: 1, neumann: 3}
    - {where: x == 8.4, robin: 2, neumann: 2}
    - {where: y == 0, robin: 3, neumann: 1}
stop: {dofs: 40000}
snapshots: [{elements: 1200}]
sweep:
  method.element: [P1, P2, P4]
  method.estimator: [enriched, equilibrated]
claims:
  - {source: Best rate, where: element=P1, quantity: estimate, rate: -0.5}
  - {source: NGSolve, where: estimator=equilibrated, quantity: energy, exact: 134.297}
