description: Three degrees at the re-entrant corner of the L-shaped domain
domain: {shape: l-shape, level: 2}
problem:
  dirichlet: &u hypot(x, y)^(2/3) * sin(2/3 * (atan2(y, x) + pi/2))
  exact: *u
stop: {dofs: 20000}
sweep:
  method.element: [P1, P2, P4]
claims:
  - {source: Figure 1, where: element=P1, name: linear-rate, quantity: error, rate: -0.5}
  - {source: Figure 1, where: element=P2, name: quadratic-rate, quantity: error, rate: -1}
  - {source: Section 1, where: element=P4, name: energy, quantity: energy, value: 1.35507}
