description: >-
  A functionally graded strip in tension has an edge crack across half its width. Young's modulus varies exponentially
  across the strip. The case checks the stress intensity factor K_I.
constants: {ratio: 10}
material:
  law: linear-elastic
  parameters: {E: 1000*ratio^x, nu: 0.3}
mesh:
  rectangle: {size: [1, 4], cells: [20, 16], grading: {toward: [0.5, 0], power: 3}}
  cracks:
    - {from: [0, 0], to: [0.5, 0]}
  order: 2
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1]}
sweep: {ratio: [0.1, 10]}
report: {maps: [T22], brief: true}
expect:
  - {quantity: tips.0.K_I, where: {ratio: 0.1}, value: 4.387, tolerance: 0.5%,
     source: &source "scikit-fem, by benches/independent/run.py released"}
  - {quantity: tips.0.K_I, where: {ratio: 10}, value: 2.7294, tolerance: 0.5%, source: *source}
