description: An eighth of a wide bar in tension, with a buried elliptical crack whose half-axes are 25 and 6.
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
