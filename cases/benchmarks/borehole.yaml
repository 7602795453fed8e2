description: >-
  A fluid at pressure 1 flows from a borehole of radius 1 out to radius 4, through poroelastic rock. The rock cannot
  extend along the axis.
material:
  law: poroelastic
  parameters: {E: 1500, nu: 0.25, K_s: 4000, p: p}
  hypothesis: axisymmetric
  regions:
    # The hole is meshed, but its stiffness is negligible.
    hole: {over: 1 - x, parameters: {E: 1e-3, p: 0}}
mesh:
  rectangle: {size: [4, 1], cells: [24, 2], grading: {toward: [1, 0], power: 2}}
  order: 2
  sides:
    wall: {from: [1, 0], to: [1, 1]}
fields:
  p: {boundary: {wall: {value: 1}, right: {value: 0}}}
boundary:
  bottom: {uy: 0}
  top: {uy: 0}
  wall: {traction: [1, 0]}
probes: {wall: [1.000001, 0.5], middle: [2, 0.5]}
report: {maps: [p, T33], brief: true}
expect:
  - {quantity: probes.middle.p, value: 0.5, tolerance: 1e-4, source: "Steady radial flow: p = ln(4/r)/ln 4"}
  - {quantity: probes.wall.T33, value: 17/15 + 0.75*(1 - 2*nu)/(2*(1 - nu))*(1/log(4) - 32/15), tolerance: 0.1%,
     source: "Lamé's hoop stress, and that of steady flow with Biot's coefficient 0.75"}
