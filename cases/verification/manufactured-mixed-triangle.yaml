description: A manufactured solution verifies the mixed formulation with the Crouzeix-Raviart triangle.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  rectangle: {size: [1, 1], cells: [4, 4], shape: triangle, distortion: 0.2}
  order: 2
  levels: 4
solver: {formulation: mixed}
exact: ["0.05*sin(2*x + y) + 0.02*x*y", "0.04*cos(x - 2*y) + 0.03*exp(x*y)"]
boundary:
  left: {ux: exact, uy: exact}
  bottom: {uy: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
report: {brief: true}
