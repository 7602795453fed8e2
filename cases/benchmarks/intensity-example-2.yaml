description: The stress intensity factors of Example 2 at β = 0 are computed on graded quadratic elements.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  rectangle: {size: [1, 1], cells: [16, 16], grading: {toward: [0.5, 0.5], power: 3}}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
  order: 2
  levels: 3
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
units: {length: m, stress: Pa}
report: {maps: [], brief: true}
expect:
  - {quantity: tips.0.K_I, value: 36434, tolerance: 0.1%,
     source: &source "scikit-fem, by benches/independent/run.py intensity"}
  - {quantity: tips.0.K_II, value: 2059.5, tolerance: 0.5%, source: *source}
