description: >-
  The consistent tangent of the mixed formulation is checked on a cracked 3D solid. The checks cover the material point,
  the element and the assembled Jacobian.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.45, beta: -50}
mesh:
  box: {size: [1, 1, 0.5], cells: [4, 4, 2]}
  cracks:
    - {from: [1, 0.5, 0], to: [0.5, 0.5, 0.25]}
solver: {formulation: mixed}
boundary:
  bottom: {ux: 0, uy: 0, uz: 0}
  top: {traction: [1e4, 1e4, 3e3]}
checks: [tangent]
report: {maps: [], brief: true}
