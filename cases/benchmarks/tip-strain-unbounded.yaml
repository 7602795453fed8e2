description: >-
  With the density-dependent law, the strain at the crack tip of Example 2 exceeds the bound of the case
  tip-strain-limiting.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 50}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
  levels: 4
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
units: {length: m, stress: Pa}
report:
  brief: true
  maps: []
  trends: [extrema.eps22.max]
expect:
  - {quantity: extrema.eps22.max, above: (1 + nu)/(E*2e-5),
     source: "No reference value: only the bound of tip-strain-limiting, (1 + ν) / (E b)"}
