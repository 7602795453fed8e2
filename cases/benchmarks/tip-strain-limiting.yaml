description: With the strain-limiting law, the strain at the crack tip of Example 2 is bounded on every mesh.
material:
  law: strain-limiting
  parameters: {E: 1e8, nu: 0.15, a: 2, b: 2e-5}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
  levels: 5
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
units: {length: m, stress: Pa}
report:
  maps: []
  trends: [extrema.eps22.max]
expect:
  - {quantity: extrema.eps22.max, level: all, below: (1 + nu)/(E*b),
     source: "The law itself: |ε| < |ε_lin| / (b |T|) ≤ (1 + ν) / (E b)"}
