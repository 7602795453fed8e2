description: A manufactured solution verifies the transversely isotropic law with curved fibres.
material:
  law: transversely-isotropic
  parameters: {E1: 400, E2: 100, nu12: 0.25, nu23: 0.3, G12: 60, angle: 0.5 + x*y, beta: 2}
mesh:
  rectangle: {size: [1, 1], cells: [4, 4], distortion: 0.2}
  levels: 4
exact: ["0.05*sin(2*x + y) + 0.02*x*y", "0.04*cos(x - 2*y) + 0.03*exp(x*y)"]
report: {brief: true}
