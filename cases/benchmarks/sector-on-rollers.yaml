description: >-
  A sector of a thick ring is under internal pressure. It has roller supports on its two straight edges, and a
  frictionless sleeve around its outer edge.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.25}
mesh:
  file: meshes/sector.msh
  levels: 3
boundary:
  lower: {un: 0}
  upper: {un: 0}
  outer: {un: 0}
  inner: {pressure: 1}
probes: {middle: [1.2, 0.9]}
polar: [0, 0]
report: {maps: [T_rr], brief: true}
expect:
  - {quantity: probes.middle.u_r, value: (4/1.5 - 1.5)/4800, tolerance: 0.01%,
     source: &source "Lamé's solution with no displacement at the outer radius, u = (4/r - r)/4800"}
  - {quantity: reactions.outer.x, value: -(sin(70*pi/180) - sin(20*pi/180)), tolerance: 0.1%, source: *source}
