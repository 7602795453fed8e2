# Example 4 as a cube, with a through crack: 830,115 unknowns.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 50}
mesh:
  box: {size: [1, 1, 1], cells: [64, 64, 64]}
  cracks:
    - {from: [1, 0.5, 0], to: [0.5, 0.5, 1]}
boundary:
  bottom: {ux: 0, uy: 0, uz: 0}
  top: {traction: [1e4, 1e4, 0]}
