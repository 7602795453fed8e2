description: >-
  A manufactured solution verifies bilinear quadrilaterals, for both signs of β. It has shear, a change of volume, and
  both Dirichlet and Neumann boundary conditions.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  levels: 4
exact: ["0.05*sin(2*x + y) + 0.02*x*y", "0.04*cos(x - 2*y) + 0.03*exp(x*y)"]
boundary:
  left: {ux: exact, uy: exact}
  bottom: {uy: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
sweep:
  beta: [-2, 2]
report: {brief: true}
