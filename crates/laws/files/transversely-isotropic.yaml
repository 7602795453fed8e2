name: transversely-isotropic
description: >-
  A solid with one family of fibres, whose moduli change with its density. The fibres lie at `angle` from x toward y,
  and rise by `tilt` toward z, both in radians. At beta = 0 it is linear.
parameters:
  E1: {above: 0, example: 4e8}
  E2: {above: 0, example: 1e8}
  nu12: {example: 0.25}
  nu23: {above: -1, below: 1, example: 0.3}
  G12: {above: 0, example: 6e7}
  angle: {default: 0}
  tilt: {default: 0}
  beta: {default: 0, example: 200}
let:
  M: dyad(cos(angle)*cos(tilt), sin(angle)*cos(tilt), sin(tilt))
  # The compliance is positive definite while this is above zero.
  Delta: 1 - nu23 - 2*nu12^2*E2/E1
  mu: E2 / (2*(1 + nu23))
  lambda: 2*mu*(nu23 + nu12^2*E2/E1) / Delta
  alpha: E2*nu12/Delta - lambda
  gamma: E1*(1 - nu23)/Delta - lambda - 2*alpha - 4*G12 + 2*mu
  stretch: ddot(eps, M)
  d: 1 + beta*tr(eps)
stress: >-
  (2*mu*eps + (lambda*tr(eps) + alpha*stretch)*I + (alpha*tr(eps) + gamma*stretch)*M + 4*(G12 - mu)*sym_dot(eps, M)) / d
positive: [d, Delta]
points:
  - parameters: {E1: 4000, E2: 1000, nu12: 0.25, nu23: 0.4, G12: 500}
    strain: [0.001875, 0.009375, -0.004625, 0.0028, 0.003, 0.004]
    stress: [10, 10, 0, 2, 3, 4]
    source: The compliance in the fibres' axes, which defines the five constants, with 2 G23 = E2/(1 + nu23)
  - parameters: {E1: 4000, E2: 1000, nu12: 0.25, nu23: 0.4, G12: 500, angle: 0.7853981633974483, beta: 100}
    strain: [0.0015, 0.0015, -0.001, 0.0025]
    stress: [6.666666666666667, 6.666666666666667, 0, 6.666666666666667]
    source: A stress of 16/d along fibres at 45 degrees, which strains them by 0.004 and the rest by -0.001
  - parameters: {E1: 4000, E2: 1000, nu12: 0.25, nu23: 0.4, G12: 500, tilt: 0.7853981633974483}
    strain: [0.0015, -0.001, 0.0015, 0, 0.0025, 0]
    stress: [8, 0, 8, 0, 8, 0]
    source: The same strain along fibres between x and z
