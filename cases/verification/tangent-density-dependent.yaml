description: >-
  The consistent tangent of the density-dependent law is checked on Example 3 at full size, with the β that is nearest
  the pole. The checks cover the material point, the element and the assembled Jacobian.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 200}
mesh:
  rectangle: {size: [1, 1], cells: [128, 128]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 0]}
checks: [tangent]
report: {maps: [], brief: true}
