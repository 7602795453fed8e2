description: Example 2 is refined up to the paper's mesh, to give error bars.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  rectangle: {size: [1, 1], cells: [16, 16]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
  levels: 4
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
sweep:
  beta: [-200, 0, 200]
units: {length: m, stress: Pa}
report:
  brief: true
  maps: []
  trends: [tips.0.K_I, tips.0.K_II, extrema.T22.max]
