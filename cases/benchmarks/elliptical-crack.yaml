description: >-
  A wide bar in tension has an embedded elliptical crack, with semi-axes of 25 and 6. The model is an eighth of the bar.
  The case checks the stress intensity factor K_I along the front.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
mesh:
  file: meshes/ellipse.msh
  order: 2
boundary:
  ligament: {uy: 0}
  left: {ux: 0}
  back: {uz: 0}
  top: {traction: [0, 1, 0]}
report: {maps: [], brief: true}
expect:
  - {quantity: fronts.0.K_I.max, value: 4.068, tolerance: 1%, source: &source "Irwin's closed form"}
  - {quantity: fronts.0.K_I.min, value: 4.068*sqrt(6/25), tolerance: 1%, source: *source}
