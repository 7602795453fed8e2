description: >-
  A saturated column between rollers is loaded suddenly, and drains through its top (Terzaghi's problem). The
  conductivity makes the consolidation coefficient 1.
material:
  law: poroelastic
  parameters: {E: 1.8, nu: 0.2, K_s: 2.5, p: p}
mesh:
  rectangle: {size: [0.1, 1], cells: [1, 32], grading: {toward: [0, 1], power: 1.5}}
  order: 2
time: {to: 0.5, steps: 50}
fields:
  p: {conductivity: 0.3925, content: 0.6*tr_eps + 0.2125*p, boundary: {top: {value: 0}}}
boundary:
  left: {ux: 0}
  right: {ux: 0}
  bottom: {uy: 0}
  top: {pressure: 1}
probes: {base: [0, 0], top: [0, 1]}
report: {maps: [], history: [probes.base.p], brief: true}
expect:
  - {quantity: history.probes.base.p.t=0.01, value: 0.764331, tolerance: 0.3%, source: &source "Terzaghi's series"}
  - {quantity: history.probes.base.p.t=0.1, value: 0.764331*0.949305, tolerance: 0.3%, source: *source}
  - {quantity: history.probes.base.p.t=0.5, value: 0.764331*0.370777, tolerance: 0.3%, source: *source}
  - {quantity: probes.top.uy, value: -(1 - 0.6*0.764331*(1 - 0.763950))/2, tolerance: 0.3%, source: *source}
