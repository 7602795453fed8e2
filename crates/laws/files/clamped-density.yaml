name: clamped-density
description: The density-dependent law with d held between two bounds, which removes its pole and its limit load.
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
  beta: {default: 0, example: 200}
  d_min: {above: 0, max: 1, example: 0.7}
  d_max: {min: 1, example: 1.3}
let:
  mu: E / (2*(1 + nu))
  lambda: E*nu / ((1 + nu)*(1 - 2*nu))
  d: min(max(1 + beta*tr(eps), d_min), d_max)
stress: (2*mu*eps + lambda*tr(eps)*I) / d
positive: [d]
outputs:
  K_dr: (lambda + 2*mu/3) / d
