name: density-dependent
description: Rajagopal's porous solid, whose moduli change with its density. At beta = 0 it is Hooke's law.
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
  beta: {default: 0, example: 200}
let:
  mu: E / (2*(1 + nu))
  lambda: E*nu / ((1 + nu)*(1 - 2*nu))
  d: 1 + beta*tr(eps)
stress: (2*mu*eps + lambda*tr(eps)*I) / d
positive: [d]
outputs:
  K_dr: (lambda + 2*mu/3) / d
