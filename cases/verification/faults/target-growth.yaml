description: >-
  A uniform bar is stretched until it has some damage, and is then partly unloaded. Faults are seeded in this case to test
  the checks.
material: {law: linear-elastic, parameters: {E: 1000, nu: 0}}
mesh: {rectangle: {size: [1, 1], cells: [2, 2]}}
growth: {toughness: 0.8, length: 2, residual: 0}
time:
  at: [1, 2]
  tables:
    strain: [[0, 0], [1, 0.01], [2, 0.005]]
boundary:
  left: {ux: 0}
  bottom: {uy: 0}
  top: {uy: strain}
expect:
  - {quantity: history.reactions.top.y.t=1, value: 0.8^2*10, tolerance: 0.01%,
     source: &source "The closed form of AT2, whose damage is E ε²/(Gc/ℓ + E ε²) = 0.2"}
  - {quantity: reactions.top.y, value: 0.8^2*5, tolerance: 0.01%, source: *source}
