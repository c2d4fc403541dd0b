description: The mean of a random solution near one point of the L-shaped domain
domain: {shape: l-shape}
problem:
  source: 1
random:
  expansion: {kind: exponential, deviation: 0.1, correlation: [2, 2]}
goal:
  mollifier: {centre: [0.5, -0.5], radius: 0.25}
method: {theta: 0.4}
stop: {tolerance: 2.0e-4}
