description: >-
  A cube is stretched along z and sheared in the x-z plane. Faults are seeded in this case to test the checks.
material:
  law: density-dependent
  parameters: {E: 1000, nu: 0, beta: 20}
mesh:
  box: {size: [1, 1, 1], cells: [2, 2, 2]}
boundary:
  back: {ux: 0, uy: 0, uz: 0}
  front: {uz: 0.01, traction: [3, 0, 0]}
  left: {traction: [0, 0, -3]}
  right: {traction: [0, 0, 3]}
probes: {point: [0.75, 0.75, 0.75]}
expect:
  - {quantity: probes.point.ux, value: 0.75*3*1.2/500, tolerance: 0.01%, source: "Uniform shear, with μ = 500 and d = 1.2"}
  - {quantity: probes.point.T33, value: 1000*0.01/1.2, tolerance: 0.01%, source: "Uniform stretch, with d = 1.2"}
checks: [tangent]
report: {maps: []}
