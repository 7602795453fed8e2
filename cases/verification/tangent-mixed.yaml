description: >-
  The consistent tangent of the mixed formulation is checked on a cracked plate. The checks cover the material point,
  the element and the assembled Jacobian.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.45, beta: -50}
mesh:
  rectangle: {size: [1, 1], cells: [6, 6]}
  order: 2
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 1e4]}
solver: {formulation: mixed}
checks: [tangent]
report: {maps: [], brief: true}
