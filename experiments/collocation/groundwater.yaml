description: The water table between two ditches, under steady recharge and with a lognormal conductivity
domain: {shape: unit-square, level: 2}
problem:
  source: 1
  boundary:
    - {where: y == 0 or y == 1, neumann: 0}
random:
  parameters: 8
  distribution: gaussian
  expansion: {kind: exponential, mean: 0, deviation: 0.3, correlation: 2}
  transform: exp
method: {stochastic: collocation, element: P3}
stop: {tolerance: 5e-4}
probes: [[0.5, 0.5]]
