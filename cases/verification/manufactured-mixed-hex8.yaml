description: A manufactured solution verifies the mixed formulation on trilinear hexahedra.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  box: {size: [1, 1, 1], cells: [3, 3, 3], distortion: 0.2}
  levels: 3
solver: {formulation: mixed}
exact:
  - 0.05*sin(2*x + y - z) + 0.02*x*y
  - 0.04*cos(x - 2*y + z) + 0.03*exp(x*z)
  - 0.03*sin(x + y + 2*z) - 0.02*y*z
boundary:
  left: {ux: exact, uy: exact, uz: exact}
  bottom: {uy: exact, traction: exact}
  back: {uz: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
  front: {traction: exact}
report: {brief: true}
