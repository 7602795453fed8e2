description: The notched square in tension, with the steps of phasefieldx's example.
material: {law: linear-elastic, parameters: {E: 210, nu: 0.3}}
mesh: {file: notched-square.msh}
growth: {toughness: 0.0027, length: 0.015, residual: 0}
time:
  to: 150
  steps: 150
  tables:
    pull: [[0, 0], [50, 0.005], [150, 0.006]]
boundary:
  bottom: {ux: 0, uy: 0}
  top: {uy: pull}
