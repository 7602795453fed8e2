description: >-
  A saturated sphere is put under a sudden pressure, and drains through its surface (Cryer's problem). The model is a
  slice between rollers, and the consolidation coefficient is 1.
material:
  law: poroelastic
  parameters: {E: 1.8, nu: 0.2, K_s: 2.5, p: p}
  hypothesis: axisymmetric
mesh: {file: meshes/sphere.msh}
time: {to: 0.5, steps: 125}
fields:
  p: {conductivity: 0.3925, content: 0.6*tr_eps + 0.2125*p, boundary: {surface: {value: 0}}}
boundary:
  equator: {un: 0}
  cone: {un: 0}
  surface: {pressure: 1}
probes: {centre: [0, 0]}
report: {maps: [], history: [probes.centre.p], brief: true}
expect:
  - {quantity: history.probes.centre.p.t=0.1, value: 1.048035*0.965814, tolerance: 0.3%, source: &source "Cryer's series"}
  - {quantity: history.probes.centre.p.t=0.5, value: 1.048035*0.047024, tolerance: 0.3%, source: *source}
  - {quantity: history.probes.centre.p.largest, value: 1.048035*1.193899, tolerance: 0.3%, source: *source}
  - {quantity: history.probes.centre.p.t_of_largest, value: 0.04337, tolerance: 0.002, source: *source}
