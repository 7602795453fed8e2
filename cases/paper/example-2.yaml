description: The slit square in tension (mode I).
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
  summary: true
  maps: [T22, eps22, sed]
  where: {beta: [-200, 0, 200]}
  curves:
    - {x: x, y: sqrt_2pi_r_T22}
    - {x: x, y: sqrt_2pi_r_T21}
    - {x: x, y: K_dr}
    - {x: x, y: tr_eps}
    - {x: tr_eps, y: K_dr}
# The paper's figures as printed, with stresses in Pa. One agrees if ours rounds to it.
expect:
  - {<<: &table {tolerance: printed, source: Table 2 of the paper}, quantity: extrema.T22.max, where: {beta: -200}, value: 0.25e6}
  - {<<: *table, quantity: extrema.T22.min, where: {beta: -200}, value: -0.022e6}
  - {<<: *table, quantity: extrema.T22.max, where: {beta: 0}, value: 0.21e6}
  - {<<: *table, quantity: extrema.T22.min, where: {beta: 0}, value: -0.025e6}
  - {<<: *table, quantity: extrema.T22.max, where: {beta: 200}, value: 0.17e6}
  - {<<: *table, quantity: extrema.T22.min, where: {beta: 200}, value: -0.028e6}
  - {<<: *table, quantity: extrema.eps22.max, where: {beta: -200}, value: 0.0014,
     differs: &fields "The paper's figure differs from the cell means that we and scikit-fem find, and the cause is unknown."}
  - {<<: *table, quantity: extrema.eps22.min, where: {beta: -200}, value: -0.00023, differs: *fields}
  - {<<: *table, quantity: extrema.eps22.max, where: {beta: 0}, value: 0.0019}
  - {<<: *table, quantity: extrema.eps22.min, where: {beta: 0}, value: -0.00025, differs: *fields}
  - {<<: *table, quantity: extrema.eps22.max, where: {beta: 200}, value: 0.0028}
  - {<<: *table, quantity: extrema.eps22.min, where: {beta: 200}, value: -0.00027, differs: *fields}
  - {<<: *table, quantity: extrema.sed.max, where: {beta: -200}, value: 2.9e2,
     differs: &sed "Our largest energy density is 6 to 10% below the paper's, and our least 52 to 68% below. The cause is unknown."}
  - {<<: *table, quantity: extrema.sed.min, where: {beta: -200}, value: 3.5e-7, differs: *sed}
  - {<<: *table, quantity: extrema.sed.max, where: {beta: 0}, value: 3.3e2, differs: *sed}
  - {<<: *table, quantity: extrema.sed.min, where: {beta: 0}, value: 3.8e-7, differs: *sed}
  - {<<: *table, quantity: extrema.sed.max, where: {beta: 200}, value: 3.7e2, differs: *sed}
  - {<<: *table, quantity: extrema.sed.min, where: {beta: 200}, value: 4.2e-7, differs: *sed}
