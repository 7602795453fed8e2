name: linear-elastic
description: Hooke's law for an isotropic solid.
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
let:
  mu: E / (2*(1 + nu))
  lambda: E*nu / ((1 + nu)*(1 - 2*nu))
stress: 2*mu*eps + lambda*tr(eps)*I
