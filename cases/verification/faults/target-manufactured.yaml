description: >-
  A small manufactured solution uses the density-dependent law. Faults are seeded in this case to test the checks.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  rectangle: {size: [1, 1], cells: [6, 6]}
  levels: 3
exact: ["0.05*sin(2*x + y) + 0.02*x*y", "0.04*cos(x - 2*y) + 0.03*exp(x*y)"]
boundary:
  left: {ux: exact, uy: exact}
  bottom: {uy: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
