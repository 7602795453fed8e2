description: A slit plate under tension and shear, for another code to solve.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  rectangle: {size: [1, 1], cells: [2, 2]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [0.1, 0.5]}
report: {maps: [T22]}
