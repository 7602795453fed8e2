description: This patch test checks that biquadratic quadrilaterals reproduce pure bending exactly.
material:
  law: linear-elastic
  parameters: {E: 100, nu: 0.3}
mesh:
  rectangle: {size: [1, 1], cells: [3, 3], distortion: 0.2}
  order: 2
exact: ["0.1*x*y", "-0.05*(x^2 + 0.4*y^2)"]
boundary:
  left: {ux: exact, uy: exact}
  bottom: {uy: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
report: {brief: true}
