description: The edge-cracked square is in tension (mode I).
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  rectangle: {size: [1, 1], cells: [128, 128]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
sweep:
  beta: [-200, -50, 0, 50, 200]
probes: {corner: [0, 1]}
lines:
  ligament: {from: [0, 0.5], to: [0.5, 0.5]}
units: {length: m, stress: Pa}
report:
  maps: [T22, eps22, sed]
  where: {beta: [-200, 0, 200]}
  curves:
    - {x: x, y: sqrt_2pi_r_T22}
    - {x: x, y: sqrt_2pi_r_T21}
    - {x: x, y: K_dr}
    - {x: x, y: tr_eps}
    - {x: tr_eps, y: K_dr}
