description: >-
  A clamped plate with an edge crack has a shear traction on its top. The case checks the stress intensity factors K_I
  and K_II.
material:
  law: linear-elastic
  parameters: {E: 3e7, nu: 0.25}
mesh:
  rectangle: {size: [7, 16], cells: [28, 40], grading: {toward: [3.5, 8], power: 3}}
  cracks:
    - {from: [0, 8], to: [3.5, 8]}
  order: 2
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1, 0]}
report: {maps: [T22], brief: true}
expect:
  - {quantity: tips.0.K_I, value: 34.04, tolerance: 0.5%,
     source: &source "scikit-fem, by benches/independent/run.py intensity"}
  - {quantity: tips.0.K_II, value: 4.537, tolerance: 0.5%, source: *source}
