description: Table 3 of the paper is compared with Example 3, the cracked square in shear (mode II).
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
  top: {traction: [1e4, 0]}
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
  - {<<: &table {tolerance: printed, source: Table 3 of the paper}, quantity: readings.paper.T21.max, where: {beta: -200}, value: 0.12e6}
  - {<<: *table, quantity: readings.paper.T21.min, where: {beta: -200}, value: -0.046e6}
  - {<<: *table, quantity: readings.paper.T21.max, where: {beta: 0}, value: 0.17e6}
  - {<<: *table, quantity: readings.paper.T21.min, where: {beta: 0}, value: -0.062e6}
  - {<<: *table, quantity: readings.paper.T21.max, where: {beta: 200}, value: 0.20e6,
     differs: &unexplained "Example 3 at β = 200 remains unexplained. Its linear solution lies past the law's pole, where false solutions exist; ours keeps d above 0.23."}
  - {<<: *table, quantity: readings.paper.T21.min, where: {beta: 200}, value: -0.071e6, differs: *unexplained}
  - {<<: *table, quantity: readings.paper.eps21.max, where: {beta: -200}, value: 0.0037}
  - {<<: *table, quantity: readings.paper.eps21.min, where: {beta: -200}, value: -0.00072}
  - {<<: *table, quantity: readings.paper.eps21.max, where: {beta: 0}, value: 0.0019}
  - {<<: *table, quantity: readings.paper.eps21.min, where: {beta: 0}, value: -0.00072}
  - {<<: *table, quantity: readings.paper.eps21.max, where: {beta: 200}, value: 0.0013, differs: *unexplained}
  - {<<: *table, quantity: readings.paper.eps21.min, where: {beta: 200}, value: -0.00064, differs: *unexplained}
  - {<<: *table, quantity: readings.paper.sed.max, where: {beta: -200}, value: 1.5e3}
  - {<<: *table, quantity: readings.paper.sed.min, where: {beta: -200}, value: 8.5e-7}
  - {<<: *table, quantity: readings.paper.sed.max, where: {beta: 0}, value: 1.1e3}
  - {<<: *table, quantity: readings.paper.sed.min, where: {beta: 0}, value: 9.5e-7}
  - {<<: *table, quantity: readings.paper.sed.max, where: {beta: 200}, value: 1.5e3, differs: *unexplained}
  - {<<: *table, quantity: readings.paper.sed.min, where: {beta: 200}, value: 1.1e-6}
