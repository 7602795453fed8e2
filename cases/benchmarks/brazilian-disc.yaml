description: >-
  A disc is compressed between two point forces of magnitude 1, as in the Brazilian test. The model is a quarter of the
  disc.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.25}
  hypothesis: plane-stress
mesh:
  file: meshes/disc.msh
  levels: 3
boundary:
  left: {ux: 0}
  bottom: {uy: 0}
  platen: {force: [0, -0.5]}
probes: {centre: [0, 0]}
report: {maps: [T11], brief: true}
expect:
  - {quantity: probes.centre.T11, value: 1/pi, tolerance: 0.2%, source: &source "Hertz's closed form"}
  - {quantity: probes.centre.T22, value: -3/pi, tolerance: 0.2%, source: *source}
