description: Table 4 of the paper is compared with Example 4, the cracked square in tension and shear (mixed mode).
material:
  law: laws/recovered-strain.yaml
  parameters: {E: 1e8, nu: 0.15, beta: 0}
constants: {h: 0.0078125}  # the cell size
mesh:
  rectangle: {size: [1, 1], cells: [128, 128]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 1e4]}
sweep:
  beta: [-200, 0, 200]
readings:
  paper:
    description: >-
      This reading recovers the strain from the stress with a trace that omits T33, takes unweighted means over the 3 ×
      3 Gauss points, and omits the row of cells just above the crack line, whose tip cell has some of the extrema. We
      inferred this from the paper's tables, and the authors have not confirmed it. Except in Example 3 at β = 200, the
      paper's largest sed is 6 to 12% above the true cell average.
    substitute: {eps11: e11, eps22: e22, eps21: e21, sed: energy}
    mean: plain
    over: abs(y - (0.5 + h/2)) - h/2
units: {length: m, stress: Pa, energy: Pa}
report: {summary: true, maps: [], brief: true}
# These are the paper's printed values, with stresses in Pa. A value agrees if ours rounds to it.
expect:
  - {<<: &table {tolerance: printed, source: Table 4 of the paper}, quantity: readings.paper.T22.max, where: {beta: -200}, value: 0.14e6}
  - {<<: *table, quantity: readings.paper.T22.min, where: {beta: -200}, value: -0.10e6}
  - {<<: *table, quantity: readings.paper.T22.max, where: {beta: 0}, value: 0.13e6}
  - {<<: *table, quantity: readings.paper.T22.min, where: {beta: 0}, value: -0.12e6}
  - {<<: *table, quantity: readings.paper.T22.max, where: {beta: 200}, value: 0.12e6}
  - {<<: *table, quantity: readings.paper.T22.min, where: {beta: 200}, value: -0.13e6}
  - {<<: *table, quantity: readings.paper.eps22.max, where: {beta: -200}, value: 0.0011}
  - {<<: *table, quantity: readings.paper.eps22.min, where: {beta: -200}, value: -0.0013}
  - {<<: *table, quantity: readings.paper.eps22.max, where: {beta: 0}, value: 0.0013}
  - {<<: *table, quantity: readings.paper.eps22.min, where: {beta: 0}, value: -0.00098}
  - {<<: *table, quantity: readings.paper.eps22.max, where: {beta: 200}, value: 0.0014}
  - {<<: *table, quantity: readings.paper.eps22.min, where: {beta: 200}, value: -0.00087}
  - {<<: *table, quantity: readings.paper.T21.max, where: {beta: -200}, value: 0.073e6}
  - {<<: *table, quantity: readings.paper.T21.min, where: {beta: -200}, value: -0.0041e6}
  - {<<: *table, quantity: readings.paper.T21.max, where: {beta: 0}, value: 0.092e6}
  - {<<: *table, quantity: readings.paper.T21.min, where: {beta: 0}, value: -0.006e6}
  - {<<: *table, quantity: readings.paper.T21.max, where: {beta: 200}, value: 0.12e6}
  - {<<: *table, quantity: readings.paper.T21.min, where: {beta: 200}, value: -0.0077e6}
  - {<<: *table, quantity: readings.paper.eps21.max, where: {beta: -200}, value: 0.0015}
  - {<<: *table, quantity: readings.paper.eps21.min, where: {beta: -200}, value: -0.000049}
  - {<<: *table, quantity: readings.paper.eps21.max, where: {beta: 0}, value: 0.0011}
  - {<<: *table, quantity: readings.paper.eps21.min, where: {beta: 0}, value: -0.000069}
  - {<<: *table, quantity: readings.paper.eps21.max, where: {beta: 200}, value: 0.00078}
  - {<<: *table, quantity: readings.paper.eps21.min, where: {beta: 200}, value: -0.000085}
  - {<<: *table, quantity: readings.paper.sed.max, where: {beta: -200}, value: 4.7e2}
  - {<<: *table, quantity: readings.paper.sed.min, where: {beta: -200}, value: 6.4e-7}
  - {<<: *table, quantity: readings.paper.sed.max, where: {beta: 0}, value: 4.1e2}
  - {<<: *table, quantity: readings.paper.sed.min, where: {beta: 0}, value: 6.7e-7}
  - {<<: *table, quantity: readings.paper.sed.max, where: {beta: 200}, value: 3.7e2}
  - {<<: *table, quantity: readings.paper.sed.min, where: {beta: 200}, value: 7.0e-7}
