description: Example 4 of the T-IFISS paper, on one mesh and with a mesh for each index
domain: {shape: l-shape, level: 3}
problem:
  source: (1 - x)^(-0.4)
random:
  expansion: {kind: fourier, decay: 2, amplitude: 0.547}
  distribution: {kind: truncated-gaussian, sigma: 1}
method: {theta: 0.7}
stop: {tolerance: 3.0e-3}
snapshots: []
sweep:
  method.levels: [single, multi]
claims:
  - {source: The paper's rate, where: levels=single, quantity: estimate, rate: -1/3}
  - {source: The rate of a deterministic problem, where: levels=multi, quantity: estimate, rate: -1/2}
