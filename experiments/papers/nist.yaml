title: The NIST benchmark of adaptive finite elements
citation: >-
  The problems are W. F. Mitchell's (NISTIR 7668, 2010). The exponent of problem 1, the cells of problem 5 and the line
  of problem 10 are as in the examples of the Hermes project. The runs, captions and claims are our own.

experiments: [../nist]

figures:
  - name: errors
    caption: >-
      True errors under the default estimators, and for problem 5 the estimate. The guides are the best rates of degrees
      1, 2 and 4. Problems 4, 5, 11 and 12 stop before the higher degrees have settled to theirs. Problem 7 defeats
      isotropic refinement: the error along its singular side falls like h^0.1, which gives the rate −0.1 at every degree.
      The singular line of problem 10 limits degree 4 to the rate −1.51 in the same way.
    columns: 3
    panels:
      - {runs: nist-01, title: "1: analytic", where: estimator=null, y: error}
      - {runs: nist-02, title: "2: slit", where: estimator=null, y: error}
      - {runs: nist-03, title: "3: elastic crack, mode 1", where: mode=1, y: error}
      - {runs: nist-03, title: "3: elastic crack, mode 2", where: mode=2, y: error}
      - {runs: nist-04, title: "4: peak", where: estimator=null, y: error}
      - {runs: nist-05, title: "5: battery", where: estimator=enriched, y: estimate}
      - {runs: nist-07, title: "7: singular side", where: estimator=null, y: error, slopes: -0.1}
      - {runs: nist-09, title: "9: wave front", where: estimator=null, y: error}
      - {runs: nist-10, title: "10: singular line", where: estimator=null, y: error}
      - {runs: nist-11, title: "11: Kellogg", where: estimator=null, y: error}
      - {runs: nist-12, title: "12: all at once", where: estimator=null, y: error}
  - name: default-effectivity
    caption: >-
      The default estimate over the true error. It falls to a half, and for degree 1 below that, at the strong
      singularities of problems 7 and 11, and where a coarse mesh hardly sees the data.
    columns: 3
    panels:
      - {runs: nist-01, title: "1: analytic", where: estimator=null, kind: effectivity}
      - {runs: nist-02, title: "2: slit", where: estimator=null, kind: effectivity}
      - {runs: nist-03, title: "3: elastic crack", kind: effectivity}
      - {runs: nist-04, title: "4: peak", where: estimator=null, kind: effectivity}
      - {runs: nist-07, title: "7: singular side", where: estimator=null, kind: effectivity}
      - {runs: nist-09, title: "9: wave front", where: estimator=null, kind: effectivity}
      - {runs: nist-10, title: "10: singular line", where: estimator=null, kind: effectivity}
      - {runs: nist-11, title: "11: Kellogg", where: estimator=null, kind: effectivity}
      - {runs: nist-12, title: "12: all at once", where: estimator=null, kind: effectivity}
  - name: guaranteed-effectivity
    caption: >-
      The guaranteed bound over the true error. It is never below 1, and is above 1.3 only at Kellogg's cross point.
    columns: 3
    panels:
      - {runs: nist-01, title: "1: analytic", where: estimator=equilibrated, kind: effectivity}
      - {runs: nist-02, title: "2: slit", where: estimator=equilibrated, kind: effectivity}
      - {runs: nist-04, title: "4: peak", where: estimator=equilibrated, kind: effectivity}
      - {runs: nist-07, title: "7: singular side", where: estimator=equilibrated, kind: effectivity}
      - {runs: nist-09, title: "9: wave front", where: estimator=equilibrated, kind: effectivity}
      - {runs: nist-10, title: "10: singular line", where: estimator=equilibrated, kind: effectivity}
      - {runs: nist-11, title: "11: Kellogg", where: estimator=equilibrated, kind: effectivity}
      - {runs: nist-12, title: "12: all at once", where: estimator=equilibrated, kind: effectivity}
  - name: meshes
    caption: Meshes for degree 2, refined by the guaranteed bound.
    columns: 3
    panels:
      - {runs: nist-01, title: "1: analytic", where: &bounded [element=P2, estimator=equilibrated], kind: mesh}
      - {runs: nist-02, title: "2: slit", where: *bounded, kind: mesh}
      - {runs: nist-04, title: "4: peak", where: *bounded, kind: mesh}
      - {runs: nist-05, title: "5: battery", where: *bounded, kind: mesh}
      - {runs: nist-07, title: "7: singular side", where: *bounded, kind: mesh}
      - {runs: nist-09, title: "9: wave front", where: *bounded, kind: mesh}
      - {runs: nist-10, title: "10: singular line", where: *bounded, kind: mesh}
      - {runs: nist-11, title: "11: Kellogg", where: *bounded, kind: mesh}
      - {runs: nist-12, title: "12: all at once", where: *bounded, kind: mesh}

tables:
  - name: rates
    caption: The last iterations under the default estimators, with the rate of the true error over two decades of dofs.
    runs: [nist-01, nist-02, nist-04, nist-07, nist-09, nist-10, nist-11, nist-12]
    where: estimator=null
    rates: error
    columns: [experiment, element, dofs, error, error_rate, effectivity]
  - name: crack
    caption: The same for both modes of problem 3, which is elastic and has no guaranteed bound.
    runs: nist-03
    rates: error
    columns: [mode, element, dofs, error, error_rate, effectivity]
  - name: battery
    caption: >-
      Problem 5 has no known solution, but its energy lies in these enclosures. They are wide for degree 1, since one
      material conducts 50,000 times better along x than along y.
    runs: nist-05
    where: estimator=equilibrated
    columns: [element, dofs, estimate, energy_lower, energy_upper]
