description: The uncracked square is in shear, with its bottom clamped.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  rectangle: {size: [1, 1], cells: [128, 128]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 0]}
sweep:
  beta: [-200, -50, 0, 50, 200]
probes: {corner: [0, 1]}
lines:
  midline: {from: [0, 0.5], to: [1, 0.5]}
units: {length: m, stress: Pa}
report:
  maps: []
  curves:
    - {x: x, y: ux}
    - {x: x, y: uy}
    - {x: x, y: uy, log: true}
expect:
  - {quantity: reactions.bottom.x, value: -1e4, tolerance: 1e-5%, source: "Equilibrium: the reaction balances the traction"}
