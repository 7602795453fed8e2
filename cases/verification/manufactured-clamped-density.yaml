description: >-
  A manufactured solution verifies the clamped-density law. The factor d is at each of its two bounds in a quarter of
  the body.
material:
  law: clamped-density
  parameters: {E: 100, nu: 0.3, beta: 2, d_min: 0.9, d_max: 1.1}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  levels: 4
exact: ["0.1*(x - 0.5)^2 + 0.02*sin(2*x)*cos(2*y)", "-0.02*cos(2*x)*sin(2*y) + 0.03*exp(x)"]
# The volumetric strain is 0.2 (x - 1/2), so the kinks of the law lie on grid lines, and the body force jumps only
# between cells.
boundary:
  left: {ux: exact, uy: exact}
  bottom: {uy: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
report: {brief: true}
