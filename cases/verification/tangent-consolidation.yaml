description: >-
  The blocks of the Jacobian that couple the solid and the fluid are checked on a cracked plate that drains through its
  crack. The content and the conductivity depend on the strain and on the law's outputs.
material:
  law: poroelastic
  parameters: {E: 1e8, nu: 0.15, beta: -50, K_s: 5e8, p: p}
mesh:
  rectangle: {size: [1, 1], cells: [4, 4]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5], name: faces}
  order: 2
time: {to: 1, steps: 2}
fields:
  p: {conductivity: 1e-9*exp(500*tr_eps), content: biot*tr_eps + 0.1*p/K_dr, boundary: {faces: {value: 0}}}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [0, 1e4]}
checks: [tangent]
report: {maps: [], brief: true}
