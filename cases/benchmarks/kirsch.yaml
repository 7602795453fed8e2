description: A wide plate with a circular hole is in tension (Kirsch's problem). The model is a quarter of the plate.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
  hypothesis: plane-stress
mesh:
  file: meshes/kirsch.msh
  levels: 3
boundary:
  left: {ux: 0}
  bottom: {uy: 0}
  top: {traction: [0, 1]}
probes: {equator: [1, 0], pole: [0, 1]}
polar: [0, 0]
lines:
  hole: {centre: [0, 0], radius: 1, from: 0, to: 90}
report: {maps: [T_tt], curves: [T_tt], brief: true}
expect:
  - {quantity: probes.equator.T22, value: 3, tolerance: 0.5%,
     source: &source "Kirsch (1898), Z. VDI 42, 797: the hoop stress at the hole is σ (1 - 2 cos 2θ)"}
  - {quantity: probes.pole.T11, value: -1, tolerance: 0.5%, source: *source}
