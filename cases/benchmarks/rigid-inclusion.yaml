description: A wide sheet in tension has a rigid circular inclusion. The model is a quarter of the sheet.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
  hypothesis: plane-stress
  regions:
    inclusion: {rigid: true}
mesh:
  file: meshes/inclusion.msh
  levels: 3
boundary:
  left: {ux: 0}
  bottom: {uy: 0}
  top: {traction: [0, 1]}
probes: {pole: [0, 1.000001]}
report: {maps: [T22], window: {from: [0, 0], to: [3, 3]}, brief: true}
expect:
  - {quantity: probes.pole.T22, value: 1/(1 + nu) + 2/(3 - nu), tolerance: 0.5%,
     source: "The closed form of the largest radial stress"}
