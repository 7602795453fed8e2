description: >-
  A manufactured solution verifies the order of the time steps, under the density-dependent law. Its strain and pressure
  are uniform, so the whole error is that of the steps, which are of unequal length.
material:
  law: poroelastic
  parameters: {E: 100, nu: 0.3, beta: 2, K_s: 400, p: p}
mesh: {rectangle: {size: [1, 1], cells: [1, 1]}, levels: 3}
time: {to: 1, first: 0.1, steps: 12}
fields:
  p: {content: biot*tr_eps + p/(2*K_dr), exact: 5*sin(2*t), boundary: {left: {flux: exact}}}
exact: ["0.05*x*exp(-2*t)", "0.04*y*cos(t)"]
boundary:
  left: {ux: exact}
  bottom: {uy: exact}
  right: {traction: exact}
  top: {traction: exact}
report: {brief: true}
