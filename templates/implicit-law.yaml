# Check this with `tipfield check-law FILE`, and use it in a case as `law: FILE`.
description: A solid whose shear strain grows faster than its stress, after Ramberg and Osgood.

parameters:                        # each may have above, below, min, max, default and example
  E: {above: 0, example: 1e8}      # `example` is what check-law uses, unless --set gives a value
  nu: {above: -1, below: 0.5, example: 0.15}
  T0: {above: 0, example: 1e5}

let:                               # in order; scalars or tensors
  eps_lin: ((1 + nu)*T - nu*tr(T)*I) / E
  softening: ddot(dev(T), dev(T)) / T0^2

# A tensor formula in eps and T that equals zero.
relation: eps - eps_lin - softening*dev(T)/E
