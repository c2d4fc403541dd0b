domain: slit
problem: {source: 1}
goal: {mollifier: {centre: [0.4, -0.5], radius: 0.2}}
method: {estimator: two-level, mark: edges, theta: 0.3, goal_marking: balanced, ties: all}
stop: {tolerance: 8e-05}
snapshots: []
