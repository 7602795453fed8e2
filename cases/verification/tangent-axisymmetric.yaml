description: >-
  The consistent tangent of the mixed formulation is checked on a heated round bar with a circumferential crack. The
  checks cover the material point, the element and the assembled Jacobian.
material:
  law: thermoelastic
  parameters: {E: 1e8, nu: 0.45, beta: -50, alpha: 1e-5, temperature: theta}
  hypothesis: axisymmetric
mesh:
  rectangle: {size: [1, 1], cells: [6, 6]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
fields:
  theta: {boundary: {bottom: {value: 0}, top: {value: 20}}}
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
solver: {formulation: mixed}
checks: [tangent]
report: {maps: [], brief: true}
