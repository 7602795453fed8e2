description: >-
  One block is pressed on another, slides across it, and is moved back a little. Friction then locks the slip. Faults are
  seeded in this case to test the checks.
material: {law: linear-elastic, parameters: {E: 1000, nu: 0}}
mesh:
  rectangle: {size: [4, 1], cells: [4, 2]}
  cracks:
    - {from: [0, 0.5], to: [4, 0.5]}
contact: {friction: 0.3}
time:
  at: [1, 2]
  tables:
    shift: [[0, 0], [1, 0.01], [2, 0.009]]
    shear: [[0, 0], [1, 0.3], [2, -0.2]]
boundary:
  bottom: {ux: 0, uy: 0}
  top: {ux: shift, uy: -0.001}
  left: {traction: [0, -shear]}
  right: {traction: [0, shear]}
expect:
  - {quantity: history.reactions.top.x.t=1, value: 0.3*4, tolerance: 0.01%, source: &source "Coulomb's law, under a pressure of 1"}
  - {quantity: reactions.top.x, value: (0.3 - 500*0.001)*4, tolerance: 0.01%, source: *source}
