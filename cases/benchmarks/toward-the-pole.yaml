description: As the mesh is refined, Example 3 at β = 200 approaches the pole of the constitutive law.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 200}
mesh:
  rectangle: {size: [1, 1], cells: [32, 32]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
  levels: 5
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 0]}
units: {length: m, stress: Pa}
report:
  brief: true
  maps: []
  trends: [margins.d]
expect:
  - {quantity: margins.d, value: 0.24, tolerance: printed,
     source: &source "scikit-fem, by benches/independent/run.py pole", level: 2}
  - {quantity: margins.d, value: 0.13, tolerance: printed, source: *source, level: 3}
  - {quantity: margins.d, value: 0.06, tolerance: printed, source: *source, level: 4}
