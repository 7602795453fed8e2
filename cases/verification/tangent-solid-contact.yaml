description: >-
  The consistent tangent is checked on a 3D solid with a crack that is closed and has friction. The checks cover the
  material point, the element and the assembled Jacobian.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: -50}
mesh:
  box: {size: [1, 1, 0.5], cells: [4, 4, 2], shape: tetrahedron}
  cracks:
    - {from: [1, 0.5, 0], to: [0.5, 0.5, 0.25]}
contact: {friction: 0.3}
boundary:
  bottom: {ux: 0, uy: 0, uz: 0}
  top: {traction: [1e3, -1e4, 1e3]}
checks: [tangent]
report: {maps: [], brief: true}
