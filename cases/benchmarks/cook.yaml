description: Cook's membrane is a tapered panel in bending and shear.
material:
  law: linear-elastic
  parameters: {E: 1, nu: 0.333333333333333}
  hypothesis: plane-stress
mesh:
  file: meshes/cook.msh
  order: 2
  levels: 3
boundary:
  clamped: {ux: 0, uy: 0}
  loaded: {traction: [0, 1/16]}
probes: {middle: [48, 52]}
report: {maps: [T11], brief: true}
expect:
  - {quantity: probes.middle.uy, value: 23.97, tolerance: 0.5%,
     source: "scikit-fem, by benches/independent/run.py cook. The problem is from Cook (1974), J. Struct. Div. 100, 1851"}
