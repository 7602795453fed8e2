description: >-
  The consistent tangent is checked on a small cracked plate. Faults are seeded in this case to test the checks.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 200}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 1e4]}
checks: [tangent]
report: {maps: []}
