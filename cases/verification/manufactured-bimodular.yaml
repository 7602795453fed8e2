description: >-
  A manufactured solution verifies the bimodular law, with principal stresses of both signs and principal axes that
  rotate.
material:
  law: bimodular
  parameters: {E_t: 40, E_c: 100, nu: 0.2}
  hypothesis: plane-stress
mesh:
  rectangle: {size: [1, 1], cells: [4, 4], distortion: 0.2}
  levels: 4
exact: ["0.2*x + 0.03*sin(2*x + y)", "-0.2*y + 0.02*cos(x - 2*y)"]
report: {brief: true}
