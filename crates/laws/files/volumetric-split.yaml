name: volumetric-split
description: >-
  Hooke's law for a growing crack. Damage weakens it in shear and in expansion, but not in compression (Amor, Marigo and
  Maurini, 2009).
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
  degradation: {default: 1, above: 0, max: 1, example: 0.5}
let:
  mu: E / (2*(1 + nu))
  K: E / (3*(1 - 2*nu))
  expansion: max(tr(eps), 0)
  compression: min(tr(eps), 0)
stress: degradation*(2*mu*dev(eps) + K*expansion*I) + K*compression*I
outputs:
  driving: mu*ddot(dev(eps), dev(eps)) + K*expansion^2/2
points:
  - parameters: {E: 1000, nu: 0.25, degradation: 0.5}
    strain: [0.002, 0.002, 0.002, 0.005]
    stress: [2, 2, 2, 2]
    source: Half of Hooke's stress in expansion and shear, with the bulk modulus 2000/3 and the shear modulus 400
  - parameters: {E: 1000, nu: 0.25, degradation: 0.5}
    strain: [-0.002, -0.002, -0.002, 0.005]
    stress: [-4, -4, -4, 2]
    source: The same in compression, where the pressure is that of the intact material
