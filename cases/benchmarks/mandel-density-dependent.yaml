description: >-
  Mandel's problem is solved under the density-dependent law. A positive β stiffens the compressed solid. That lowers the
  peak of the pressure and speeds up the drainage, but hardly moves the time of the peak.
material:
  law: poroelastic
  parameters: {E: 1e8, nu: 0.15, beta: 0, K_s: 5e8, p: p}
mesh:
  rectangle: {size: [1, 0.1], cells: [32, 1], grading: {toward: [1, 0], power: 1.5}}
  order: 2
time: {to: 0.4, steps: 50}
fields:
  p: {conductivity: 1e-8, content: biot*tr_eps + 2e-10*p, boundary: {right: {value: 0}}}
boundary:
  left: {ux: 0}
  bottom: {uy: 0}
  top: {rigid: smooth, rotation: held, force: [0, -1e5]}
sweep:
  beta: [-200, -50, 0, 50, 200]
probes: {centre: [0, 0]}
units: {length: m, stress: Pa, t: s, p: Pa}
report:
  maps: []
  history: [probes.centre.p]
  quantities: [history.probes.centre.p.largest, history.probes.centre.p.t_of_largest, probes.centre.p]
  brief: true
expect:
  - {quantity: history.probes.centre.p.largest, where: {beta: -200}, value: 61890.6, tolerance: 0.1%,
     source: &source "Finite volumes, by benches/independent/run.py transient"}
  - {quantity: history.probes.centre.p.largest, where: {beta: 0}, value: 60867.7, tolerance: 0.1%, source: *source}
  - {quantity: history.probes.centre.p.largest, where: {beta: 200}, value: 59688.8, tolerance: 0.1%, source: *source}
  - {quantity: probes.centre.p, where: {beta: -200}, value: 36162.3, tolerance: 0.1%, source: *source}
  - {quantity: probes.centre.p, where: {beta: 200}, value: 30549.4, tolerance: 0.1%, source: *source}
