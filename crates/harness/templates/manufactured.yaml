# Run this case with `tipfield run FILE`. It fails unless the errors converge at the theoretical orders.
description: A manufactured solution with shear and change of volume.

material:
  law: density-dependent           # The constitutive law: the name of a shipped law, or the path of a law file.
  parameters: {E: 100, nu: 0.3, beta: 2}

mesh:
  rectangle: {size: [1, 1], cells: [8, 8], distortion: 0.2}
  levels: 4

# This is the exact displacement. tipfield computes the body force from it and from the law.
exact: ["0.05*sin(2*x + y)", "0.04*cos(x - 2*y)"]

# If you omit `boundary`, the exact displacement is prescribed on the whole boundary (a Dirichlet condition).
boundary:
  left: {ux: exact, uy: exact}
  bottom: {ux: exact, uy: exact}
  right: {traction: exact}
  top: {traction: exact}
