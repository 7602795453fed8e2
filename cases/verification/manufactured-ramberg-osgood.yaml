description: A manufactured solution verifies the Ramberg-Osgood law.
material:
  law: ramberg-osgood
  parameters: {E: 100, nu: 0.3, sigma0: 8, n: 3}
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
