name: poroelastic
description: >-
  The total stress in a density-dependent solid under the pore pressure p. Biot's coefficient follows from the drained
  bulk modulus K_dr, which changes with the density, and that of the grains, K_s.
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
  beta: {default: 0, example: 200}
  K_s: {above: 0, example: 5e8}
  p: {example: 0}
let:
  mu: E / (2*(1 + nu))
  lambda: E*nu / ((1 + nu)*(1 - 2*nu))
  d: 1 + beta*tr(eps)
  K_dr: (lambda + 2*mu/3) / d
  biot: 1 - K_dr/K_s
stress: (2*mu*eps + lambda*tr(eps)*I) / d - biot*p*I
positive: [d, biot]
outputs:
  K_dr: K_dr
  biot: biot
points:
  - parameters: {E: 1200, nu: 0.3, K_s: 4000, p: 12}
    strain: [-0.001, -0.001, -0.001, 0]
    stress: [-12, -12, -12, 0]
    source: The unjacketed test, with one pressure outside and in the pores, which strains the grains alone, by p/(3 K_s)
  - parameters: {E: 1500, nu: 0.25, beta: 50, K_s: 4000, p: 10}
    strain: [0.002, 0.002, 0.001, 0]
    stress: [-3.68, -3.68, -4.64, 0]
    source: Hooke's stress (5.4, 5.4, 4.2) over d = 1.25, less 0.8 p, since K_dr = 800
