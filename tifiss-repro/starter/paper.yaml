title: Adaptive elements at a re-entrant corner
experiments: [experiments]
figures:
  - name: convergence
    caption: The estimate and the true error of each degree.
    runs: corner
  - name: meshes
    caption: The last mesh of degree 4, whole and at the corner.
    panels:
      - {kind: mesh, runs: corner, where: element=P4, title: "{triangles} triangles"}
      - {kind: mesh, runs: corner, where: element=P4, title: the corner, zoom: [[-0.001, 0.001], [-0.001, 0.001]]}
tables:
  - name: outcomes
    caption: The last iteration of each degree, with the fitted rate of the error.
    runs: corner
    rates: error
    columns: [element, iterations, dofs, error, error_rate, effectivity]
    headings: [element, iterations, unknowns, error, rate, effectivity]
