title: Multilevel stochastic Galerkin
citation: >-
  The method and the three cases are those of A. Bespalov, D. Praetorius and M. Ruggeri, Two-level a posteriori error
  estimation for adaptive multilevel stochastic Galerkin FEM (2021). The claims are figures from the run logs in their
  repository Stochastic_T-IFISS. The runs and the captions are our own.

experiments: [../multilevel]

figures:
  - name: rates
    caption: >-
      Example 4 of the T-IFISS paper, both ways. On one mesh the estimate falls like dofs^(−1/3). With a mesh for each index
      it falls like dofs^(−1/2), as that of a deterministic problem does.
    runs: multilevel-example4
    labels: [one mesh, a mesh for each index]
    y: estimate
    slopes: [-1/3, -1/2]
  - name: logged
    caption: The authors' three logged runs. The first two have true errors from a reference of degree 3.
    panels:
      - {runs: multilevel-square, title: Fourier modes}
      - {runs: multilevel-sines, title: Sines}
      - {runs: multilevel-discs, title: Nine discs}
  - name: meshes
    caption: With Fourier modes, each index has a mesh that suits its own function, and most need few unknowns.
    panels:
      - {runs: multilevel-square, kind: mesh, index: "0", title: The mean}
      - {runs: multilevel-square, kind: mesh, index: "1", title: Index 1}
      - {runs: multilevel-square, kind: mesh, index: 0 1, title: Index 0 1}
      - {runs: multilevel-square, kind: levels, title: ""}

tables:
  - name: claims
    caption: >-
      The run logs beside our runs. The first two agree in every printed digit. In the third the authors' toolbox errs: it
      takes the number of parameters in use for the highest of them, and so leaves out terms of the coefficient. A correct
      run meets its 16,573 dofs and its estimate of 6.4933e-3 to 1% only.
    kind: claims
    runs: [multilevel-square, multilevel-sines, multilevel-discs]
