description: >-
  A manufactured solution verifies transient heat conduction, whose capacity and conductivity depend on the temperature.
  The solid does not act back on the heat.
material:
  law: thermoelastic
  parameters: {E: 100, nu: 0.3, beta: 2, alpha: 0.02, temperature: theta}
mesh: {rectangle: {size: [1, 1], cells: [4, 4], shape: triangle}, levels: 3}
time: {to: 1, steps: 4}
fields:
  theta: {conductivity: 1 + 0.2*theta, content: 3*theta + 0.5*theta^2, exact: sin(x + 2*y + t)}
exact: ["0.05*sin(2*x + y)*exp(-t)", "0.04*cos(x - 2*y + t)"]
report: {brief: true}
