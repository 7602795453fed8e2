name: spectral-split
description: >-
  Hooke's law for a growing crack. Damage weakens it only along the principal strains that are positive (Miehe, Hofacker
  and Welschinger, 2010).
parameters:
  E: {above: 0, example: 1e8}
  nu: {min: 0, below: 0.5, example: 0.15}
  degradation: {default: 1, above: 0, max: 1, example: 0.5}
let:
  mu: E / (2*(1 + nu))
  lambda: E*nu / ((1 + nu)*(1 - 2*nu))
  expansion: max(tr(eps), 0)
  tension: 2*mu*pos(eps) + lambda*expansion*I
stress: 2*mu*eps + lambda*tr(eps)*I - (1 - degradation)*tension
outputs:
  driving: mu*ddot(pos(eps), pos(eps)) + lambda*expansion^2/2
points:
  - parameters: {E: 1000, nu: 0.25, degradation: 0.5}
    strain: [0.003, -0.001, 0, 0]
    stress: [1.6, -0.4, 0.4, 0]
    source: With both Lamé constants 400, half of the stress of the positive strain and the trace, and all of the rest
  - parameters: {E: 1000, nu: 0.25, degradation: 0.5}
    strain: [0, 0, 0, 0.005]
    stress: [-1, -1, 0, 3]
    source: A shear, whose principal stresses 2 and -4 lie at 45 degrees
