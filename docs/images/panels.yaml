title: The pictures of the manual that have several panels
experiments:
  - ../../experiments/gallery/cook.yaml
  - ../../experiments/gallery/cracked-plate.yaml
  - ../../experiments/collocation/groundwater.yaml
figures:
  - name: cook
    caption: Cook's membrane.
    panels:
      - {runs: cook, kind: deformed, title: Displacement}
      - {runs: cook, kind: von-mises, title: Von Mises stress}
  - name: cracked-plate
    caption: A cracked plate with a random modulus.
    panels:
      - {runs: cracked-plate, kind: deformed, title: Mean displacement}
      - {runs: cracked-plate, kind: stress-yy, title: Mean stress along y at the tip, zoom: [[-0.01, 0.01], [-0.01, 0.01]]}
      - {runs: cracked-plate, kind: variance, title: Variance of the displacement}
  - name: groundwater
    caption: The distribution of the water's height.
    panels:
      - {runs: groundwater, kind: density, title: ""}
      - {runs: groundwater, kind: sobol, title: ""}
      - {runs: groundwater, kind: grid, title: ""}
