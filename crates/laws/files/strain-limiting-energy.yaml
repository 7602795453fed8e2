name: strain-limiting-energy
description: A solid whose strain stays below 1/b in the norm of Hooke's energy. It has an energy itself.
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
  a: {above: 0, example: 1.5}
  b: {min: 0, example: 0.05}
let:
  eps_lin: ((1 + nu)*T - nu*tr(T)*I) / E
  saturation: (1 + (b*sqrt(ddot(T, eps_lin)))^a)^(1/a)
relation: eps - eps_lin / saturation
points:
  - parameters: {E: 400, nu: 0.3, a: 2, b: 1.5}
    strain: [0.02, -0.006, -0.006, 0]
    stress: [10, 0, 0, 0]
    source: Uniaxial stress s, whose norm is s/sqrt(E) = 0.5, with Hooke's strain divided by sqrt(1 + 0.75^2) = 1.25
  - parameters: {E: 1000, nu: 0.25, a: 1, b: 4}
    strain: [0, 0, 0, 0, 0.003125, 0]
    stress: [0, 0, 0, 0, 5, 0]
    source: A shear t, whose norm t/sqrt(mu) = 0.25 = 1/b halves Hooke's strain at a = 1
