title: Adaptive stochastic collocation
citation: >-
  The method and the two cases are those of A. Bespalov, D. Silvester and F. Xu, Error estimation and adaptivity for
  stochastic collocation finite elements, Parts I (2022) and II (2023). The claims are figures from the run logs in their
  repository Adaptive_ML-SCFEM. The runs and the captions are our own.

experiments: [../collocation/collocation-a.yaml, ../collocation/collocation-b.yaml]

figures:
  - name: estimates
    caption: The estimate is the sum of its two parts. Each iteration refines the mesh or enlarges the sparse grid.
    panels:
      - {runs: collocation-a, title: Case A, slopes: []}
      - {runs: collocation-b, title: Case B, slopes: []}
  - name: grids
    caption: The last sparse grids, in the two parameters with the most nodes.
    panels:
      - {runs: collocation-a, title: Case A, kind: grid}
      - {runs: collocation-b, title: Case B, kind: grid}
  - name: fields
    caption: The mesh, the mean and the variance of an early iteration.
    columns: 3
    panels:
      - {runs: collocation-a, title: "A: mesh", kind: mesh}
      - {runs: collocation-a, title: "A: mean", kind: mean}
      - {runs: collocation-a, title: "A: variance", kind: variance}
      - {runs: collocation-b, title: "B: mesh", kind: mesh}
      - {runs: collocation-b, title: "B: mean", kind: mean}
      - {runs: collocation-b, title: "B: variance", kind: variance}

tables:
  - name: outcomes
    caption: >-
      Our runs at the authors' last iterations. Their estimates there are 5.5536e-3 and 4.7544e-3, with the same parametric
      parts as ours. So their spatial parts are 2.628e-3 and 2.812e-3, which here is some 40% too large: they carry each
      solution to the finer mesh by Delaunay interpolation of its values at the vertices, and that swaps the diagonals of
      some squares. The indicators steer, so the error changes only where a run stops.
    runs: [collocation-a, collocation-b]
    columns: [experiment, iterations, points, elements, spatial_estimate, parametric_estimate, estimate]
  - name: claims
    caption: The run logs beside our runs.
    kind: claims
    runs: [collocation-a, collocation-b]
