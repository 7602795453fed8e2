description: This patch test uses linear triangles and quadrilaterals in one mesh.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  file: meshes/mixed-linear.msh
exact: ["0.01 + 0.03*x - 0.02*y", "-0.02 + 0.05*x + 0.04*y"]
boundary:
  left: {ux: exact, uy: exact}
  bottom: {uy: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
  hole: {traction: exact}
report: {brief: true}
