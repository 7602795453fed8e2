name: bimodular
description: >-
  Ambartsumyan's solid, whose Young's modulus is E_t along a principal tension and E_c along a compression. Poisson's
  ratio is nu in compression, and nu E_t/E_c in tension, so that it has an energy.
parameters:
  E_t: {above: 0, example: 4e7}
  E_c: {above: 0, example: 1e8}
  nu: {min: 0, below: 0.5, example: 0.15}
let:
  # The bulk compliance in tension is above zero while this is.
  bulk_t: 1 - 2*nu*E_t/E_c
relation: eps - pos(T)/E_t - neg(T)/E_c - nu/E_c*(T - tr(T)*I)
positive: [bulk_t]
points:
  - parameters: {E_t: 400, E_c: 1000, nu: 0.25}
    strain: [0.027, -0.008, -0.003, 0]
    stress: [10, -6, -2, 0]
    source: Each principal stress over its own modulus, less nu/E_c times the other two
  - parameters: {E_t: 400, E_c: 1000, nu: 0.25}
    strain: [0.00325, -0.001, 0.00325, 0, 0.008, 0]
    stress: [0, -1, 0, 0, 4, 0]
    source: The same for a shear, whose principal stresses 4 and -4 lie at 45 degrees
