description: Kellogg's checkerboard, whose solution behaves like r^0.1 at the centre
domain: {shape: square, level: 2}
problem:
  diffusion: if(x*y > 0, 161.4476387975881, 1)
  # R. B. Kellogg's solution, with the exponent 0.1, rho = pi/4 and sigma = -14.92256510455152.
  dirichlet: &solution >
    (x^2 + y^2)^0.05 * if(y >= 0,
      if(x >= 0,
        cos(0.1*(pi/2 + 14.92256510455152)) * cos(0.1*(atan2(y, x) - pi/4)),
        cos(0.1*pi/4) * cos(0.1*(abs(atan2(y, x)) - pi - 14.92256510455152))),
      if(x < 0,
        cos(0.1*14.92256510455152) * cos(0.1*(atan2(y, x) + 3*pi/4)),
        cos(0.1*pi/4) * cos(0.1*(atan2(y, x) + pi/2 + 14.92256510455152))))
  exact: *solution
stop: {dofs: 5000}
