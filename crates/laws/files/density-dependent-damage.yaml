name: density-dependent-damage
description: >-
  The density-dependent law for a growing crack. The law sees only the strain that the damaged material carries, so a
  broken band can open. Compression is carried in full. At beta = 0 it is Hooke's law with the volumetric split.
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
  beta: {default: 0, example: 200}
  degradation: {default: 1, above: 0, max: 1, example: 0.5}
let:
  mu: E / (2*(1 + nu))
  K: E / (3*(1 - 2*nu))
  expansion: max(tr(eps), 0)
  volume: degradation*expansion + min(tr(eps), 0)
  d: 1 + beta*volume
  # w is the integral of s/(1 + s c) from 0 to 1. Its closed form loses its digits at a small c, so a series is used there.
  c: beta*volume
  large: step(abs(c) - 0.001)
  c_1: large*c + 1 - large
  w: large*(1/c_1 - log(1 + c_1)/c_1^2) + (1 - large)*(1/2 - c/3 + c^2/4 - c^3/5)
stress: (2*mu*degradation*dev(eps) + K*volume*I) / d
positive: [d]
outputs:
  # In expansion, this is the complementary work of the carried strain over the square of the degradation.
  driving: (2*mu*ddot(dev(eps), dev(eps)) + K*expansion^2) * (1/d - w)
points:
  - parameters: {E: 1000, nu: 0.3, beta: 50, degradation: 0.5}
    strain: [0.025, -0.0075, -0.0075, 0.01625]
    stress: [10, 0, 0, 5]
    source: Twice the strain eps_lin/(1 - beta tr(eps_lin)) of the intact material, for Hooke's strain eps_lin
  - parameters: {E: 1000, nu: 0.3, beta: 50, degradation: 0.5}
    strain: [-0.0025, -0.0025, -0.0025, 0]
    stress: [-10, -10, -10, 0]
    source: The strain of the intact material under pressure, where Hooke's strain has the trace -0.012
