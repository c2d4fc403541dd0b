description: Example 3 with radius 0.2, against a reference on the last mesh refined twice
domain: {shape: slit, level: 3}
problem:
  source: 1
goal:
  mollifier: {centre: [0.4, -0.5], radius: 0.2}
method: {estimator: two-level, mark: edges, theta: 0.3, goal_marking: balanced}
stop: {tolerance: 8.0e-5}
reference: {refinements: 2}
snapshots: []
claims:
  - {source: Example 3, quantity: mollifier_constant, value: 2.1436}
  - {source: Figure 9, quantity: primal_estimate, rate: -0.5}
  - {source: Figure 9, quantity: dual_estimate, rate: -0.5}
  - {source: Figure 9, quantity: estimate, rate: -1, margin: 0.1}
  - {source: Figure 9, quantity: error, rate: -1, margin: 0.1}
  - {source: Figure 9, quantity: effectivity, between: [1.5, 2.8]}
