description: >-
  Two layers have a long crack on their interface, and two grips pull them apart by 0.001. The case checks the
  J-integral (the energy release rate).
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.25}
  regions:
    upper: {over: y - 1, parameters: {E: 4000}}
mesh:
  rectangle: {size: [16, 2], cells: [36, 16], grading: {toward: [8, 1], power: 3}}
  cracks:
    - {from: [0, 1], to: [8, 1]}
  order: 2
boundary:
  bottom: {ux: 0, uy: 0}
  top: {ux: 0, uy: 0.001}
  right: {ux: 0}
report: {maps: [T11], brief: true}
expect:
  - {quantity: tips.0.J, value: 0.001^2/(2*(1/1200 + 1/4800)), tolerance: 0.2%,
     source: "The energy of a unit length of the strip far ahead of the tip"}
