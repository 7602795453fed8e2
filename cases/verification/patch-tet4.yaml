description: This patch test uses distorted linear tetrahedra.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh:
  box: {size: [1, 1, 1], cells: [3, 3, 3], shape: tetrahedron, distortion: 0.2}
exact: ["0.01 + 0.03*x - 0.02*y + 0.01*z", "-0.02 + 0.05*x + 0.04*y - 0.03*z", "0.02*x + 0.01*y - 0.04*z"]
boundary:
  left: {ux: exact, uy: exact, uz: exact}
  bottom: {uy: exact, traction: exact}
  back: {uz: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
  front: {traction: exact}
report: {brief: true}
