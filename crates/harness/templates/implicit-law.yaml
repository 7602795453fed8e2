# Check this constitutive law with `tipfield check-law FILE`, and use it in a case as `law: FILE`.
description: A solid whose shear strain grows faster than its stress, after Ramberg and Osgood.

parameters:                        # Each parameter can have the keys above, below, min, max, default and example.
  E: {above: 0, example: 1e8}      # check-law uses the `example` value, unless --set gives another.
  nu: {above: -1, below: 0.5, example: 0.15}
  T0: {above: 0, example: 1e5}

let:                               # Define intermediate scalars or tensors here, in any order.
  eps_lin: ((1 + nu)*T - nu*tr(T)*I) / E
  softening: ddot(dev(T), dev(T)) / T0^2

# The implicit constitutive relation is a tensor formula in the strain eps and the stress T, which must equal zero.
relation: eps - eps_lin - softening*dev(T)/E

# Only independently calculated points can detect a typing error in a formula. If you change the law, recalculate them.
points:
  - parameters: {E: 1000, nu: 0.3, T0: 20}
    strain: [0.06, -0.024, -0.024, 0]          # The order is 11, 22, 33, 21. The last is half the engineering shear.
    stress: [30, 0, 0, 0]
    source: Uniaxial stress s adds 4 s^3/(9 E T0^2) to Hooke's axial strain, and half of that to the lateral contraction
  - parameters: {E: 1000, nu: 0.3, T0: 20}
    strain: [0, 0, 0, 0.018]
    stress: [0, 0, 0, 10]
    source: Shear stress t gives the strain (1 + nu) t/E + 2 t^3/(E T0^2)
