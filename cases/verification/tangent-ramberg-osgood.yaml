description: >-
  The consistent tangent of the Ramberg-Osgood law is checked on a cracked plate. The checks cover the material point,
  the element and the assembled Jacobian.
material:
  law: ramberg-osgood
  parameters: {E: 1e8, nu: 0.15, sigma0: 5e4, n: 3}
mesh:
  rectangle: {size: [1, 1], cells: [12, 12]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 1e4]}
checks: [tangent]
report: {maps: [], brief: true}
