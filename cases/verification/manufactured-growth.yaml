description: >-
  A manufactured solution verifies the displacement and the damage together, under the density-dependent law and AT2.
  The toughness varies. The solid expands everywhere, so that the body force is continuous.
material:
  law: density-dependent-damage
  parameters: {E: 100, nu: 0.3, beta: 2}
mesh: {rectangle: {size: [1, 1], cells: [6, 6], distortion: 0.1}, levels: 3}
growth:
  toughness: 0.5 + 0.3*x*y
  length: 0.5
  exact: 0.4 + 0.3*sin(2*x + y)*cos(y)
exact: ["0.12*x + 0.03*sin(2*x + y)", "0.02*cos(x - 2*y)"]
report: {brief: true}
