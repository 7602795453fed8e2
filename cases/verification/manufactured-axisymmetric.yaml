description: A manufactured solution verifies an axisymmetric body that includes its axis and has a temperature field.
material:
  law: thermoelastic
  parameters: {E: 100, nu: 0.3, beta: 2, alpha: 0.01, temperature: theta}
  hypothesis: axisymmetric
mesh:
  rectangle: {size: [1, 1], cells: [4, 4], distortion: 0.2}
  levels: 4
fields:
  theta: {exact: cos(2*x)*exp(y), boundary: {bottom: {value: exact}, right: {flux: exact}, top: {flux: exact}}}
exact: ["0.05*x*cos(2*x + y)", "0.04*cos(x^2 - 2*y) + 0.03*exp(x^2*y)"]
boundary:
  bottom: {uy: exact, traction: exact}
  right: {traction: exact}
  top: {traction: exact}
report: {brief: true}
