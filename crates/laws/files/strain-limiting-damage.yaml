name: strain-limiting-damage
description: >-
  The strain-limiting law for a growing crack. The limit applies only to the strain that the damaged material carries, so
  a broken band can open. Tension and compression both do damage.
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
  a: {above: 0, example: 1.5}
  b: {min: 0, example: 5e-6}
  degradation: {default: 1, above: 0, max: 1, example: 0.5}
let:
  eps_lin: ((1 + nu)*T - nu*tr(T)*I) / E
  level: b*norm(T)
  saturation: (1 + level^a)^(1/a)
  # w is the integral of s/saturation(s T) from 0 to 1, by the Gauss rule of four points.
  w: >-
    0.012076101706417/(1 + (0.069431844202974*level)^a)^(1/a) +
    0.107607041135893/(1 + (0.330009478207572*level)^a)^(1/a) +
    0.218465536295381/(1 + (0.669990521792428*level)^a)^(1/a) +
    0.161851320862310/(1 + (0.930568155797026*level)^a)^(1/a)
relation: degradation*eps - eps_lin / saturation
outputs:
  # This is the complementary work of the carried strain over the square of the degradation.
  driving: w*ddot(T, eps_lin) / degradation^2
points:
  - parameters: {E: 1000, nu: 0.3, a: 2, b: 0.075, degradation: 0.5}
    strain: [0.016, -0.0048, -0.0048, 0]
    stress: [10, 0, 0, 0]
    source: Uniaxial stress, with twice Hooke's strain divided by sqrt(1 + 0.75^2) = 1.25
  - parameters: {E: 1000, nu: 0.3, a: 1, b: 0.1, degradation: 0.5}
    strain: [0.0067, -0.0011, -0.0024, 0.0065]
    stress: [7, 1, 0, 5]
    source: A stress whose norm is 10 = 1/b, at which the saturation 2 and the degradation cancel, which leaves Hooke's strain
