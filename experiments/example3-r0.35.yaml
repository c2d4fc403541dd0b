description: Example 3, a point value on the slit domain, mollified with radius 0.35
domain: {shape: slit, level: 3}
problem:
  source: 1
goal:
  mollifier: {centre: [0.4, -0.5], radius: 0.35}
method: {estimator: two-level, mark: edges, theta: 0.3, goal_marking: balanced}
stop: {tolerance: 3.0e-4}
snapshots: [last]
