description: >-
  A wide sheet in tension has a circular inclusion that is five times as stiff as the sheet. The model is a quarter of
  the sheet.
constants: {ratio: 5}
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.25}
  hypothesis: plane-stress
  regions:
    inclusion: {parameters: {E: ratio*E}}
mesh:
  file: meshes/inclusion.msh
  levels: 2
boundary:
  left: {ux: 0}
  bottom: {uy: 0}
  top: {traction: [0, 1]}
probes: {inside: [0.4, 0.3]}
report: {maps: [T22], window: {from: [0, 0], to: [3, 3]}, brief: true}
expect:
  - {quantity: probes.inside.T22, value: 1.6*ratio*(1/(2*ratio + 1.2) + 1/(2.2*ratio + 1)), tolerance: 0.1%,
     source: &source "By complex potentials, the stress within is uniform; here Kolosov's constant is 2.2"}
  - {quantity: probes.inside.T11, value: 1.6*ratio*(1/(2*ratio + 1.2) - 1/(2.2*ratio + 1)), tolerance: 1e-3, source: *source}
