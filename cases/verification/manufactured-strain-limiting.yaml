description: A manufactured solution verifies the strain-limiting law.
material:
  law: strain-limiting
  parameters: {E: 100, nu: 0.3, a: 1.5, b: 0.04}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  levels: 4
exact: ["0.05*sin(2*x + y) + 0.02*x*y", "0.04*cos(x - 2*y) + 0.03*exp(x*y)"]
boundary:
  left: {ux: exact, uy: exact}
  bottom: {uy: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
report: {brief: true}
