description: A manufactured solution verifies the mixed formulation on triquadratic hexahedra.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.1, beta: 2}
mesh:
  box: {size: [1, 1, 1], cells: [2, 2, 2]}
  order: 2
  levels: 3
solver: {formulation: mixed}
exact:
  - 0.05*sin(2*x + y - z) + 0.02*x*y
  - 0.04*cos(x - 2*y + z) + 0.03*exp(x*z)
  - 0.03*sin(x + y + 2*z) - 0.02*y*z
# All sides have Dirichlet conditions. A Neumann condition adds an H1 error of order 2.5, which hides the order 2 on
# such coarse meshes.
report: {brief: true}
