description: Table 2 of the paper is compared with Example 2, the cracked square in tension (mode I).
material:
  law: laws/recovered-strain.yaml
  parameters: {E: 1e8, nu: 0.15, beta: 0}
constants: {h: 0.0078125}  # the cell size
mesh:
  rectangle: {size: [1, 1], cells: [128, 128]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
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
  - {<<: &table {tolerance: printed, source: Table 2 of the paper}, quantity: readings.paper.T22.max, where: {beta: -200}, value: 0.25e6}
  - {<<: *table, quantity: readings.paper.T22.min, where: {beta: -200}, value: -0.022e6}
  - {<<: *table, quantity: readings.paper.T22.max, where: {beta: 0}, value: 0.21e6}
  - {<<: *table, quantity: readings.paper.T22.min, where: {beta: 0}, value: -0.025e6}
  - {<<: *table, quantity: readings.paper.T22.max, where: {beta: 200}, value: 0.17e6}
  - {<<: *table, quantity: readings.paper.T22.min, where: {beta: 200}, value: -0.028e6}
  - {<<: *table, quantity: readings.paper.eps22.max, where: {beta: -200}, value: 0.0014}
  - {<<: *table, quantity: readings.paper.eps22.min, where: {beta: -200}, value: -0.00023}
  - {<<: *table, quantity: readings.paper.eps22.max, where: {beta: 0}, value: 0.0019}
  - {<<: *table, quantity: readings.paper.eps22.min, where: {beta: 0}, value: -0.00025}
  - {<<: *table, quantity: readings.paper.eps22.max, where: {beta: 200}, value: 0.0028}
  - {<<: *table, quantity: readings.paper.eps22.min, where: {beta: 200}, value: -0.00027}
  - {<<: *table, quantity: readings.paper.sed.max, where: {beta: -200}, value: 2.9e2}
  - {<<: *table, quantity: readings.paper.sed.min, where: {beta: -200}, value: 3.5e-7}
  - {<<: *table, quantity: readings.paper.sed.max, where: {beta: 0}, value: 3.3e2}
  - {<<: *table, quantity: readings.paper.sed.min, where: {beta: 0}, value: 3.8e-7}
  - {<<: *table, quantity: readings.paper.sed.max, where: {beta: 200}, value: 3.7e2}
  - {<<: *table, quantity: readings.paper.sed.min, where: {beta: 200}, value: 4.2e-7}
