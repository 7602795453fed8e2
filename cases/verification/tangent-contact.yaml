description: >-
  The consistent tangent is checked with frictional contact on curved, kinked and crossing cracks. The checks cover the
  material point, the element and the assembled Jacobian.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 200}
mesh:
  file: meshes/tangle.msh
  cracks:
    - {curve: cracks}
contact: {friction: 0.4}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e3, -1e4]}
checks: [tangent]
report: {maps: [], brief: true}
