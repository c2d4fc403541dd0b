domain: l-shape
problem: {source: 1 + 0.7*x + 0.3*y + 0.4*x*y}
goal: {weight: 0.2 + 0.1*x - 0.13*y, flux: ["if(x - y > 1.5, 1, 0)", 0]}
method: {estimator: two-level, mark: edges, theta: 0.4, goal_marking: balanced}
stop: {tolerance: 6e-05}
snapshots: []
