name: three-parameter
description: >-
  The family that is linear in both stress and strain. With kappa1 = kappa2 = beta and kappa3 = 0 it is the
  density-dependent law.
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
  kappa1: {default: 0, example: 200}
  kappa2: {default: 0, example: 120}
  kappa3: {default: 0, example: 4e-7}
let:
  C1: (1 + nu) / E
  C2: -nu / E
  d1: 1 + kappa1*tr(eps)
  d2: 1 + kappa2*tr(eps)
  # The shear compliance is C1*d1, and the bulk compliance is (C1 + 3*C2)*d_bulk.
  d_bulk: (C1*d1 + 3*C2*d2 - kappa3*tr(eps)) / (C1 + 3*C2)
relation: (1 + kappa3*tr(T))*eps - C1*d1*T - C2*d2*tr(T)*I
positive: [d1, d_bulk]
outputs:
  K_dr: 1 / (3*(C1 + 3*C2)*d_bulk)
