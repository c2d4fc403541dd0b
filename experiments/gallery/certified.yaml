description: The exact energy of the L-shaped domain under a unit load, with certain digits
domain: l-shape
problem: {source: 1}
method: {element: P6, estimator: equilibrated}
stop: {tolerance: 1.0e-5}
claims:
  - {source: The usual reference value, quantity: energy_squared, exact: 0.2140758}
