description: A mesh for each index, with nine discs of random conductivity
domain: {shape: unit-square, level: 4}
problem: {source: 1}
random:
  expansion:
    kind: terms
    terms:
      - 0.5 * (hypot(x - 1/6, y - 1/6) < 1/8)
      - 0.7 * (hypot(x - 3/6, y - 1/6) < 1/8)
      - 0.5 * (hypot(x - 5/6, y - 1/6) < 1/8)
      - 0.7 * (hypot(x - 1/6, y - 3/6) < 1/8)
      - 0.9 * (hypot(x - 3/6, y - 3/6) < 1/8)
      - 0.7 * (hypot(x - 5/6, y - 3/6) < 1/8)
      - 0.5 * (hypot(x - 1/6, y - 5/6) < 1/8)
      - 0.7 * (hypot(x - 3/6, y - 5/6) < 1/8)
      - 0.5 * (hypot(x - 5/6, y - 5/6) < 1/8)
  start: {parameters: 0, degree: 0}
  lookahead: 9
method: {levels: multi, choose: both, theta: 0.4}
stop: {tolerance: 7.0e-3}
snapshots: [last]
# The log has 16,573 dofs and the estimate 6.4933e-3. The toolbox counts the parameters in use where it needs the highest
# of them, and so drops terms. A correct run therefore meets those numbers to 1% only.
claims:
  - {source: Run log, quantity: iterations, value: 10}
  - {source: "Run log, to 1%", quantity: dofs, iteration: 10, between: [16407, 16739]}
  - {source: "Run log, to 1%", quantity: estimate, iteration: 10, between: [6.428e-3, 6.558e-3]}
  - {source: Run log, quantity: total, seconds: 71.9}
