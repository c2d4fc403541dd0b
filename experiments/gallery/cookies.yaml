description: Nine discs, each with a random conductivity of its own
domain: {shape: unit-square, level: 4}
problem:
  source: 1
random:
  expansion:
    kind: terms
    terms:
      - 0.8 * (hypot(x - 1/6, y - 1/6) < 1/8)
      - 0.8 * (hypot(x - 3/6, y - 1/6) < 1/8)
      - 0.8 * (hypot(x - 5/6, y - 1/6) < 1/8)
      - 0.8 * (hypot(x - 1/6, y - 3/6) < 1/8)
      - 0.8 * (hypot(x - 3/6, y - 3/6) < 1/8)
      - 0.8 * (hypot(x - 5/6, y - 3/6) < 1/8)
      - 0.8 * (hypot(x - 1/6, y - 5/6) < 1/8)
      - 0.8 * (hypot(x - 3/6, y - 5/6) < 1/8)
      - 0.8 * (hypot(x - 5/6, y - 5/6) < 1/8)
  start: {parameters: 9, degree: 1}
stop: {tolerance: 5.0e-3}
probes: [[0.5, 0.5], [0.1667, 0.1667]]
