# Check this constitutive law with `tipfield check-law FILE`, and use it in a case as `law: FILE`.
description: A solid whose moduli decrease exponentially as its volume grows.

parameters:                        # Each parameter can have the keys above, below, min, max, default and example.
  E: {above: 0, example: 1e8}      # check-law uses the `example` value, unless --set gives another.
  nu: {above: -1, below: 0.5, example: 0.15}
  beta: {default: 0, example: 200}

let:                               # Define intermediate scalars or tensors here, in any order.
  mu: E / (2*(1 + nu))
  lambda: E*nu / ((1 + nu)*(1 - 2*nu))
  d: exp(beta*tr(eps))

stress: (2*mu*eps + lambda*tr(eps)*I) / d

positive: [d]                      # The law is valid only where these quantities are above zero.

outputs:                           # These are additional fields to report.
  K_dr: (lambda + 2*mu/3) / d

# Only independently calculated points can detect a typing error in a formula. If you change the law, recalculate them.
points:
  - parameters: {E: 1000, nu: 0.3, beta: 250}
    strain: [0.01, -0.003, -0.003, 0.0065]     # The order is 11, 22, 33, 21. The last is half the engineering shear.
    stress: [3.6787944, 0, 0, 1.8393972]
    source: Hooke's law gives this strain under a tension of 10 and a shear of 5, and d is e = 2.7182818
