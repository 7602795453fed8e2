description: >-
  The paper's edge-cracked square is pulled apart (mode I) until its crack has grown, for the paper's five values of β.
material:
  law: density-dependent-damage
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
growth: {toughness: 100, length: 0.07, cell_size: 0.032}
time: {to: 2.4e-3, steps: 24}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {uy: t}
sweep:
  beta: [-200, -50, 0, 50, 200]
units: {length: m, stress: Pa}
report:
  maps: [damage]
  where: {beta: [-200, -50, 0, 50, 200]}
  quantities: [history.reactions.top.y.largest, history.reactions.top.y.t_of_largest, crack_measure]
  brief: true
