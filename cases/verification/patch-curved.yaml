description: This patch test uses curved quadratic cells.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  file: meshes/mixed-quad8.msh
exact: ["0.01 + 0.03*x - 0.02*y", "-0.02 + 0.05*x + 0.04*y"]
report: {brief: true}
