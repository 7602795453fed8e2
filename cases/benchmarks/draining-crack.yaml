description: >-
  The paper's Example 2 is saturated, loaded suddenly, and drained through its crack. Suction shields the tip at first, so
  K rises to its drained value as the fluid flows in.
material:
  law: poroelastic
  parameters: {E: 1e8, nu: 0.15, beta: 0, K_s: 5e8, p: p}
mesh:
  rectangle: {size: [1, 1], cells: [12, 12], grading: {toward: [0.5, 0.5], power: 3}}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5], name: faces}
  order: 2
time: {to: 1, first: 0.001, steps: 25}
fields:
  p: {conductivity: 1e-8, content: biot*tr_eps + 2e-10*p, boundary: {faces: {value: 0}}}
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
sweep:
  beta: [-50, 0, 50]
units: {length: m, stress: Pa, t: s, p: Pa}
report: {maps: [p], where: {beta: 0}, times: [0.001, 0.01, 0.1], history: [tips.0.K_I], brief: true}
expect:
  - {quantity: tips.0.K_I, where: {beta: 0}, value: 36434, tolerance: 0.5%,
     source: "The drained plate, by benches/independent/run.py intensity"}
