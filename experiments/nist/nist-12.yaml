description: "NIST problem 12: a corner, a front, a peak and a layer at once"
domain: {shape: polygon, vertices: [[-1, -1], [0, -1], [0, 0], [1, 0], [1, 1], [-1, 1]], size: 0.15}
define:
  corner: hypot(x, y)^(2/3) * sin(2/3 * mod(atan2(y, x), 2*pi))
  front: atan(200 * (hypot(x, y + 3/4) - 3/4))
  peak: exp(-1000 * ((x + sqrt(5)/4)^2 + (y + 1/4)^2))
  layer: exp(-(1 + y) / 0.01)
problem:
  manufactured: corner + front + peak + layer
method: {theta: 0.8}
stop: {dofs: 8000}
snapshots: [{elements: 1200}]
sweep:
  method.element: [P1, P2, P4]
  method.estimator: [null, equilibrated]
claims:
  - {source: Best rate, where: element=P1, quantity: error, rate: -0.5, margin: 0.1}
  - {source: The bound, where: estimator=equilibrated, quantity: effectivity, between: [1, 1.3]}
