name: strain-limiting
description: A solid whose strain stays bounded, however large its stress grows. At b = 0 it is Hooke's law.
parameters:
  E: {above: 0, example: 1e8}
  nu: {above: -1, below: 0.5, example: 0.15}
  a: {above: 0, example: 1.5}
  b: {min: 0, example: 5e-6}
let:
  eps_lin: ((1 + nu)*T - nu*tr(T)*I) / E
  saturation: (1 + (b*norm(T))^a)^(1/a)
relation: eps - eps_lin / saturation
