description: >-
  A small manufactured solution uses a material with fibres. Faults are seeded in this case to test the checks.
material:
  law: transversely-isotropic
  parameters: {E1: 400, E2: 100, nu12: 0.25, nu23: 0.3, G12: 60, angle: 0.5}
mesh: {rectangle: {size: [1, 1], cells: [4, 4]}, levels: 3}
exact: ["0.05*sin(2*x + y)", "0.04*cos(x - 2*y)"]
