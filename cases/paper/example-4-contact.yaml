description: >-
  Example 4 is solved with frictionless contact. In the paper, the crack faces pass through each other from tip to
  mouth, and K_I is negative. Here they are closed along more than half their length, toward the mouth, and the tip is
  open. The largest T21 is near 0.07 MPa for each β. Without contact it grows from 0.074 to 0.115 MPa.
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
  top: {traction: [1e4, 1e4]}
sweep:
  beta: [-200, 0, 200]
probes: {corner: [1, 1]}
units: {length: m, stress: Pa}
report: {maps: [], brief: true, summary: true}
expect:
  - {quantity: extrema.T21.max, where: {beta: -200}, value: 74828.0436, tolerance: 0.001%,
     source: &source "scikit-fem, by benches/independent/extensions.py"}
  - {quantity: extrema.T22.max, where: {beta: -200}, value: 135630.583, tolerance: 0.001%, source: *source}
  - {quantity: probes.corner.ux, where: {beta: -200}, value: 0.000729083089, tolerance: 0.001%, source: *source}
  - {quantity: extrema.T21.max, where: {beta: 0}, value: 67696.9963, tolerance: 0.001%, source: *source}
  - {quantity: extrema.T22.max, where: {beta: 0}, value: 123140.388, tolerance: 0.001%, source: *source}
  - {quantity: probes.corner.ux, where: {beta: 0}, value: 0.000753472559, tolerance: 0.001%, source: *source}
  - {quantity: extrema.T21.max, where: {beta: 200}, value: 73271.3657, tolerance: 0.001%, source: *source}
  - {quantity: extrema.T22.max, where: {beta: 200}, value: 112066.66, tolerance: 0.001%, source: *source}
  - {quantity: probes.corner.ux, where: {beta: 200}, value: 0.000780080239, tolerance: 0.001%, source: *source}
