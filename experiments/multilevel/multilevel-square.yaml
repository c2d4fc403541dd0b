description: A mesh for each index, with Fourier modes on the unit square
domain: {shape: unit-square, level: 4}
problem: {source: 1}
random:
  expansion: {kind: fourier, decay: 2, amplitude: 0.547}
  start: {parameters: 0, degree: 0}
method: {levels: multi, choose: both, theta: 0.4}
stop: {tolerance: 5.0e-3}
reference: {element: P3, tolerance: 4.0e-4}
snapshots: [last]
claims:
  - {source: Run log, quantity: iterations, value: 10}
  - {source: Run log, quantity: dofs, value: 9340}
  - {source: Run log, quantity: estimate, value: 4.9236e-3}
  - {source: Run log, quantity: total, seconds: 48.6}
