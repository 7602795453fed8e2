description: A plate with a circular hole is solved for several values of β. The model is a quarter of the plate.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  file: meshes/plate-with-hole.msh
  levels: 3
boundary:
  left: {ux: 0}
  bottom: {uy: 0}
  top: {traction: [0, 5e4]}
sweep:
  beta: [-200, -50, 0, 50, 200]
probes: {equator: [1, 0]}
lines:
  ligament: {from: [1, 0], to: [5, 0]}
units: {length: m, stress: Pa}
report:
  brief: true
  maps: [T22]
  curves: [{x: x, y: T22}, {x: x, y: eps22}]
  trends: [probes.equator.T22]
expect:
  - {quantity: reactions.bottom.y, value: -5*5e4, tolerance: 1e-5%,
     source: "Equilibrium: the traction on top times its width"}
