description: >-
  The consistent tangent of the clamped-density law is checked on a cracked plate. The checks cover the material point,
  the element and the assembled Jacobian.
material:
  law: clamped-density
  parameters: {E: 1e8, nu: 0.15, beta: 200, d_min: 0.97, d_max: 1.03}
mesh:
  rectangle: {size: [1, 1], cells: [12, 12]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 1e4]}
checks: [tangent]
report: {maps: [], brief: true}
