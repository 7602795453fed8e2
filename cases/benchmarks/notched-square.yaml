description: >-
  The notched square is sheared until its crack turns toward the lower edge. The mesh begins with 8 by 8 cells, and follows
  the crack.
material: {law: spectral-split, parameters: {E: 210, nu: 0.3}}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  cracks:
    - {from: [0, 0.5], to: [0.5, 0.5]}
growth: {toughness: 0.0027, length: 0.06, cell_size: 0.008}
time: {at: [0.001, 0.003, 0.005, 0.007, 0.008, 0.0084, 0.0087, 0.009, 0.0093, 0.0096]}
boundary:
  bottom: {ux: 0, uy: 0}
  left: {uy: 0}
  right: {uy: 0}
  top: {ux: t, uy: 0}
units: {length: mm, stress: GPa}
report: {maps: [damage], quantities: [history.reactions.top.x.largest], brief: true}
expect:
  - {quantity: history.reactions.top.x.largest, value: 0.4947, tolerance: 2%, source: The example of phasefieldx}
