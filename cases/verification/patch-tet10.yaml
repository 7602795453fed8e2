description: This patch test uses curved quadratic tetrahedra.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  file: meshes/notch.msh
exact: ["0.01 + 0.03*x - 0.02*y + 0.01*z", "-0.02 + 0.05*x + 0.04*y - 0.03*z", "0.02*x + 0.01*y - 0.04*z"]
report: {brief: true}
