description: >-
  One block is pressed on another and slides across it, with a uniform stress. Faults are seeded in this case to test
  the checks.
material: {law: linear-elastic, parameters: {E: 1000, nu: 0}}
mesh:
  rectangle: {size: [4, 1], cells: [8, 4]}
  cracks:
    - {from: [0, 0.5], to: [4, 0.5]}
contact: {friction: 0.3}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {ux: 0.01, uy: -0.001}
  left: {traction: [0, -0.3]}
  right: {traction: [0, 0.3]}
expect:
  - {quantity: reactions.top.x, value: 0.3*4, tolerance: 0.01%, source: &source "Coulomb's law, under a pressure of 1"}
  - {quantity: contact.0.largest_slip, value: 0.01 - 0.3/500, tolerance: 0.01%, source: *source}
