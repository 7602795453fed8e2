material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
sweep: {beta: [0, 200]}
