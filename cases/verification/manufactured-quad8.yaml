description: >-
  A manufactured solution verifies 8-node quadrilaterals and quadratic triangles in one mesh, around a curved hole.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  file: meshes/mixed-quad8.msh
  levels: 4
exact: ["0.05*sin(2*x + y) + 0.02*x*y", "0.04*cos(x - 2*y) + 0.03*exp(x*y)"]
boundary:
  left: {ux: exact, uy: exact}
  bottom: {uy: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
  hole: {traction: exact}
report: {brief: true}
