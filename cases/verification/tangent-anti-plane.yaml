description: >-
  The consistent tangent is checked in anti-plane shear, on a cracked bar. The checks cover the material point, the
  element and the assembled Jacobian.
material:
  law: strain-limiting-energy
  parameters: {E: 1e8, nu: 0.15, a: 2, b: 0.3}
  hypothesis: anti-plane
mesh:
  rectangle: {size: [1, 1], cells: [6, 6]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {uz: 0}
  top: {traction: 1e4}
checks: [tangent]
report: {maps: [], brief: true}
