description: >-
  A saturated slab is pressed suddenly between rigid, smooth plates, and drains through its sides (Mandel's problem). The
  pressure at its centre first rises. The model is a quarter of the slab, and the consolidation coefficient is 1.
material:
  law: poroelastic
  parameters: {E: 1.8, nu: 0.2, K_s: 2.5, p: p}
mesh:
  rectangle: {size: [1, 0.1], cells: [32, 1], grading: {toward: [1, 0], power: 1.5}}
  order: 2
time: {to: 0.5, steps: 50}
fields:
  p: {conductivity: 0.3925, content: 0.6*tr_eps + 0.2125*p, boundary: {right: {value: 0}}}
boundary:
  left: {ux: 0}
  bottom: {uy: 0}
  top: {rigid: smooth, rotation: held, force: [0, -1]}
probes: {centre: [0, 0]}
report: {maps: [], history: [probes.centre.p], brief: true}
expect:
  - {quantity: history.probes.centre.p.t=0.01, value: 0.479520*1.024822, tolerance: 0.3%, source: &source "Mandel's series"}
  - {quantity: history.probes.centre.p.t=0.1, value: 0.479520*1.029453, tolerance: 0.3%, source: *source}
  - {quantity: history.probes.centre.p.t=0.5, value: 0.479520*0.482184, tolerance: 0.3%, source: *source}
  - {quantity: history.probes.centre.p.largest, value: 0.479520*1.054659, tolerance: 0.3%, source: *source}
  - {quantity: history.probes.centre.p.t_of_largest, value: 0.05796, tolerance: 0.005, source: *source}
