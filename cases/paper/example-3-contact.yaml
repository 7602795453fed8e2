description: >-
  Example 3 is solved with frictionless contact. In the paper, the crack faces pass through each other. Here they are
  closed along nearly their whole length, and only slide. The largest T21 for β = −200, 0 and 200 falls from 0.119,
  0.167 and 0.243 MPa to 0.072, 0.065 and 0.076 MPa, so the overlap caused most of its growth with β.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  rectangle: {size: [1, 1], cells: [128, 128]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
contact: {friction: 0}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 0]}
sweep:
  beta: [-200, 0, 200]
probes: {corner: [1, 1]}
units: {length: m, stress: Pa}
report: {maps: [T21], where: {beta: 200}, brief: true, summary: true}
expect:
  - {quantity: extrema.T21.max, where: {beta: -200}, value: 71818.0467, tolerance: 0.001%,
     source: &source "scikit-fem, by benches/independent/extensions.py"}
  - {quantity: extrema.T22.max, where: {beta: -200}, value: 118829.329, tolerance: 0.001%, source: *source}
  - {quantity: probes.corner.ux, where: {beta: -200}, value: 0.000756957546, tolerance: 0.001%, source: *source}
  - {quantity: extrema.T21.max, where: {beta: 0}, value: 65288.4664, tolerance: 0.001%, source: *source}
  - {quantity: extrema.T22.max, where: {beta: 0}, value: 107367.291, tolerance: 0.001%, source: *source}
  - {quantity: probes.corner.ux, where: {beta: 0}, value: 0.000762279636, tolerance: 0.001%, source: *source}
  - {quantity: extrema.T21.max, where: {beta: 200}, value: 76131.2964, tolerance: 0.001%, source: *source}
  - {quantity: extrema.T22.max, where: {beta: 200}, value: 97481.581, tolerance: 0.001%, source: *source}
  - {quantity: probes.corner.ux, where: {beta: 200}, value: 0.000768472747, tolerance: 0.001%, source: *source}
