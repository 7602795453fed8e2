description: Example 4 is solved at beta = 50, on 1024 cells per side.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 50}
mesh:
  rectangle: {size: [1, 1], cells: [1024, 1024]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 1e4]}
