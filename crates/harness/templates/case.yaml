# Run this case with `tipfield run FILE`. Use any consistent system of units, and write the numbers without units.
description: A square plate with an edge crack, pulled from above.

material:
  law: density-dependent           # The constitutive law: the name of a shipped law, or the path of a law file.
  parameters: {E: 1e8, nu: 0.15, beta: 0}   # E is Young's modulus, and nu is Poisson's ratio.
  hypothesis: plane-strain         # Another choice is plane-stress.

constants: {load: 1e4}             # The formulas below can use these names, and a sweep can vary them.

mesh:
  rectangle:                       # It starts at (0, 0). Its sides are named left, right, bottom and top.
    size: [1, 1]
    cells: [8, 8]
    grading: {toward: [0.5, 0.5], power: 2}
  # file: plate.msh                # Or use a Gmsh mesh, whose physical groups become the named boundaries.
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}   # In a Gmsh mesh, you can also write {curve: NAME}.
  order: 2                         # The cells are quadratic.
  levels: 3                        # Solve on this mesh and on two refinements of it, to get error bars.

boundary:                          # The boundary conditions. A boundary that is not listed is traction-free.
  bottom: {uy: 0}                  # ux and uy prescribe a displacement (a Dirichlet condition).
  top: {traction: [0, load]}       # traction and pressure are Neumann conditions. Values can be formulas in x and y.

sweep:
  beta: [-50, 0, 50]

probes: {corner: [0, 1]}
lines:
  ligament: {from: [0, 0.5], to: [0.5, 0.5]}
units: {length: m, stress: Pa}     # The units are used only in labels.

expect:
  - {quantity: reactions.bottom.y, value: -load, tolerance: 1e-4%, source: Equilibrium}
