description: >-
  The stress intensity factors of Example 2 are computed on adapted meshes, with their estimated errors. Where β is not
  zero, the pole of the law or a loss of ellipticity at the tip may stop the refinement early.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
sweep:
  beta: [-200, -50, 0, 50, 200]
accuracy: {tolerance: 0.01%, at_law_limit: warn}
units: {length: m, stress: Pa}
report: {brief: true, maps: [], where: {beta: 0}}
expect:
  - {quantity: tips.0.K_I, where: {beta: 0}, value: 36434, tolerance: 0.02%,
     source: &source "scikit-fem, by benches/independent/run.py intensity"}
  - {quantity: tips.0.K_II, where: {beta: 0}, value: 2059.5, tolerance: 0.05%, source: *source}
