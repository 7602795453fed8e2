description: >-
  A column between frictionless walls is loaded by a rigid platen, and by a traction at half its height. Faults are
  seeded in this case to test the checks.
material: {law: linear-elastic, parameters: {E: 1000, nu: 0.25}}
mesh:
  rectangle: {size: [1, 1], cells: [4, 4]}
  sides: {middle: {at: [0.5, 1]}, floor: {from: [0, 0.5], to: [1, 0.5]}}
boundary:
  left: {ux: 0}
  right: {un: 0}
  bottom: {uy: 0}
  top: {rigid: true}
  middle: {force: [0, -3]}
  floor: {traction: [0, -2]}
probes: {corner: [0, 1]}
expect:
  - {quantity: probes.corner.uy, value: -(3 + 2/2)/1200, tolerance: 0.01%, source: "Uniaxial strain, with λ + 2μ = 1200"}
