description: >-
  The consistent tangent of the poroelastic law is checked on a cracked plate that drains through its top. The checks
  cover the material point, the element and the assembled Jacobian.
material:
  law: poroelastic
  parameters: {E: 1e8, nu: 0.15, beta: -50, K_s: 5e8, p: p}
mesh:
  rectangle: {size: [1, 1], cells: [6, 6]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
fields:
  p: {boundary: {bottom: {value: 1e4}, top: {value: 0}}}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [0, 1e4]}
checks: [tangent]
report: {maps: [], brief: true}
