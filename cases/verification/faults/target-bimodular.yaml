description: A bimodular sheet is in shear. Faults are seeded in this case to test the checks.
material: {law: bimodular, parameters: {E_t: 400, E_c: 1000, nu: 0.25}, hypothesis: plane-stress}
mesh: {rectangle: {size: [1, 1], cells: [2, 2]}}
boundary: {left: {ux: 0}, bottom: {uy: 0}, right: {traction: [1, 0]}, top: {traction: [0, -1]}}
probes: {corner: [1, 1]}
expect:
  - {quantity: probes.corner.uy, value: -(1 + nu)/E_c, tolerance: 0.01%, source: "Each stress over its own modulus"}
