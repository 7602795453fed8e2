name: thermoelastic
description: >-
  The density-dependent law in the strain beyond free thermal expansion. `temperature` is counted from that at which
  the solid is free of stress. At beta = 0 it is Duhamel and Neumann's law.
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
  beta: {default: 0, example: 200}
  alpha: {example: 1e-5}
  temperature: {example: 0}
let:
  mu: E / (2*(1 + nu))
  lambda: E*nu / ((1 + nu)*(1 - 2*nu))
  e: eps - alpha*temperature*I
  d: 1 + beta*tr(e)
stress: (2*mu*e + lambda*tr(e)*I) / d
positive: [d]
outputs:
  K_dr: (lambda + 2*mu/3) / d
points:
  - parameters: {E: 1000, nu: 0.3, beta: 50, alpha: 2e-5, temperature: 100}
    strain: [0.0145, -0.00175, -0.00175, 0.008125]
    stress: [10, 0, 0, 5]
    source: The free expansion 0.002, added to the inverse law eps_lin/(1 - beta tr(eps_lin)) of Hooke's strain eps_lin
  - parameters: {E: 1000, nu: 0.3, alpha: 2e-5, temperature: 100}
    strain: [0, 0, 0, 0]
    stress: [-5, -5, -5, 0]
    source: A heated solid that is held all round has the pressure E alpha temperature/(1 - 2 nu)
