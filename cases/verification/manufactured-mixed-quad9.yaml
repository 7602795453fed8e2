description: A manufactured solution verifies the mixed formulation with Q2/P1 elements.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  rectangle: {size: [1, 1], cells: [4, 4], distortion: 0.2}
  order: 2
  levels: 4
solver: {formulation: mixed}
exact: ["0.05*sin(2*x + y) + 0.02*x*y", "0.04*cos(x - 2*y) + 0.03*exp(x*y)"]
# All sides have Dirichlet conditions. A Neumann condition adds an H1 error of order 2.5, which hides the order 2 until
# the mesh has more than 100 cells per side.
boundary:
  left: &held {ux: exact, uy: exact}
  bottom: *held
  right: *held
  top: *held
report: {brief: true}
