title: "T-IFISS: a toolbox for adaptive FEM computation"
citation: Bespalov, Rocchi and Silvester. The figures and tables are redrawn from the archive, under captions of our own.

experiments:
  - - ../example1-edges-1e-3.yaml
    - ../example1-edges-1e-4.yaml
    - ../example1-edges-5e-4.yaml
    - ../example1-hierarchical.yaml
    - ../example1-local.yaml
    - ../example1-reference.yaml
    - ../example1-two-level.yaml
  - ../example2.yaml
  - [../example3-r0.2.yaml, ../example3-r0.35.yaml, ../example3-r0.5.yaml, ../example3.yaml]
  - [../example4-i.yaml, ../example4-ii.yaml, ../example4-iii.yaml, ../example4-iv.yaml]

figures:
  - caption: >-
      Newest vertex bisection of one triangle. Dots mark bisected edges, rings new vertices, and a second line each
      reference edge.
    kind: bisection
  - caption: "Example 1: the coarse mesh, and a solution with layers at the left and right sides."
    panels:
      - {runs: example1-two-level, kind: mesh, iteration: 1, title: coarse mesh}
      - {runs: example1-two-level, kind: solution, surface: true, title: solution}
  - caption: "Example 1: the three estimators under element marking all reach the rate −1/2."
    runs: &estimators [example1-local, example1-hierarchical, example1-two-level]
    labels: &names [EES1, EES2, EES3]
    y: estimate
  - caption: "Example 1: the meshes of the three estimators at the same intermediate tolerance."
    runs: *estimators
    labels: *names
    kind: mesh
    title: &counted "{label}: {triangles} triangles"
  - caption: "Example 1: edge marking converges more steadily, and its effectivity stays in a narrow band."
    panels:
      - {runs: example1-edges-1e-3, title: convergence}
      - {runs: example1-edges-1e-3, kind: effectivity, title: effectivity}
  - caption: >-
      Example 2: the harmonic function, P2 convergence at the rate −1, and a mesh refined at the re-entrant corner.
    panels:
      - {runs: example2, kind: solution, surface: true, title: solution}
      - {runs: example2, title: convergence}
      - {runs: example2, kind: mesh, title: &mesh "mesh: {triangles} triangles"}
  - caption: "Example 3: the coarse mesh of the slit domain, and the primal solution."
    panels:
      - {runs: example3-r0.2, kind: mesh, iteration: 1, title: coarse mesh}
      - {runs: example3-r0.2, kind: solution, surface: true, title: solution}
  - caption: "Example 3: meshes and dual solutions for three radii of the mollifier."
    columns: 3
    panels:
      - runs: &radii [example3-r0.2, example3-r0.35, example3-r0.5]
        labels: [r = 0.2, r = 0.35, r = 0.5]
        kind: mesh
        title: *counted
      - {runs: *radii, kind: dual, surface: true, title: dual solution}
  - caption: "Example 3: the product of the two estimates follows the error in the goal, at twice the rate."
    panels:
      - {runs: example3, slopes: [-1, -1/2], title: convergence}
      - {runs: example3, kind: effectivity, title: effectivity}
  - caption: "Example 4: mean, variance, and a mesh refined at the corner and along the singular source."
    panels:
      - {runs: example4-iv, kind: mean, surface: true, title: mean}
      - {runs: example4-iv, kind: variance, surface: true, title: variance}
      - {runs: example4-iv, kind: mesh, title: *mesh}
  - caption: "Example 4: adapting both mesh and indices, in case (iv), converges fastest."
    runs: [example4-i, example4-ii, example4-iii, example4-iv]
    labels: [case (i), case (ii), case (iii), case (iv)]
    y: estimate
    slopes: -1/3
  - caption: "Example 4, case (iv): the parts of the estimate, the reference error, and the effectivity."
    panels:
      - {runs: example4-iv, slopes: -1/3, title: convergence}
      - {runs: example4-iv, kind: effectivity, title: effectivity}
  - name: spread
    heading: The spread over tie orders
    caption: Example 1's outcome depends on the order of equal indicators.
    runs: [example1-local, example1-hierarchical, example1-two-level, example1-edges-1e-3]
    labels: [EES1, EES2, EES3, "EES3, edges"]
    kind: spread

tables:
  - caption: "Example 1 under element marking: the published outcome, ours, and ours under an archived tie seed."
    kind: comparison
    source: Table 1
    runs: *estimators
    labels: *names
    headings: [estimator]
  - caption: >-
      Example 1 under edge marking, with seconds for the last pass of each stage and in total. The machines differ.
    kind: comparison
    source: Table 2
    runs: [example1-edges-1e-3, example1-edges-5e-4, example1-edges-1e-4]
    labels: ["1e-3", "5e-4", "1e-4"]
    headings: [tolerance]
  - caption: "Example 4, case (iv): the indices that each iteration is the first to solve with."
    kind: claims
    source: Table 3
    runs: example4-iv
