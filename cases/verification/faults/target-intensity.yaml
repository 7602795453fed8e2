description: >-
  The stress intensity factor of Example 2 is computed on a small graded mesh. Faults are seeded in this case to test
  the checks.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  rectangle: {size: [1, 1], cells: [12, 12], grading: {toward: [0.5, 0.5], power: 3}}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
  order: 2
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
report: {maps: []}
expect:
  - {quantity: tips.0.K_I, value: 36434, tolerance: 0.5%, source: "scikit-fem, by benches/independent/run.py intensity"}
