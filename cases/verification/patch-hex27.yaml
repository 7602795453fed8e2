description: This patch test checks that triquadratic hexahedra reproduce pure bending exactly.
material:
  law: linear-elastic
  parameters: {E: 100, nu: 0.3}
mesh:
  box: {size: [1, 1, 1], cells: [2, 2, 2], distortion: 0.2}
  order: 2
exact: ["0.1*x*y", "-0.05*(x^2 + 0.3*(y^2 - z^2))", "-0.03*y*z"]
boundary:
  left: {ux: exact, uy: exact, uz: exact}
  bottom: {uy: exact, traction: exact}
  back: {uz: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
  front: {traction: exact}
report: {brief: true}
