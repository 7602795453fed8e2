description: A manufactured solution of the density-dependent law, for another code to solve.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  rectangle: {size: [1, 1], cells: [2, 2]}
exact: ["0.05*sin(2*x + y) + 0.02*x*y", "0.04*cos(x - 2*y) + 0.03*exp(x*y)"]
