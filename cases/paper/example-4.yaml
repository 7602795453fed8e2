description: The slit square in tension and shear (mixed mode).
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  rectangle: {size: [1, 1], cells: [128, 128]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [1e4, 1e4]}
sweep:
  beta: [-200, -50, 0, 50, 200]
probes: {corner: [0, 1]}
lines:
  ligament: {from: [0, 0.5], to: [0.5, 0.5]}
units: {length: m, stress: Pa}
report:
  summary: true
  maps: [T22, eps22, T21, eps21, sed]
  where: {beta: [-200, 0, 200]}
  curves:
    - {x: x, y: sqrt_2pi_r_T22}
    - {x: x, y: sqrt_2pi_r_T21}
    - {x: x, y: K_dr}
    - {x: x, y: tr_eps}
    - {x: tr_eps, y: K_dr}
# The paper's figures as printed, with stresses in Pa. One agrees if ours rounds to it.
expect:
  - {<<: &table {tolerance: printed, source: Table 4 of the paper}, quantity: extrema.T22.max, where: {beta: -200}, value: 0.14e6}
  - {<<: *table, quantity: extrema.T22.min, where: {beta: -200}, value: -0.10e6}
  - {<<: *table, quantity: extrema.T22.max, where: {beta: 0}, value: 0.13e6}
  - {<<: *table, quantity: extrema.T22.min, where: {beta: 0}, value: -0.12e6}
  - {<<: *table, quantity: extrema.T22.max, where: {beta: 200}, value: 0.12e6}
  - {<<: *table, quantity: extrema.T22.min, where: {beta: 200}, value: -0.13e6,
     differs: &fields "The paper's figure differs from the cell means that we and scikit-fem find, and the cause is unknown."}
  - {<<: *table, quantity: extrema.eps22.max, where: {beta: -200}, value: 0.0011}
  - {<<: *table, quantity: extrema.eps22.min, where: {beta: -200}, value: -0.0013, differs: *fields}
  - {<<: *table, quantity: extrema.eps22.max, where: {beta: 0}, value: 0.0013, differs: *fields}
  - {<<: *table, quantity: extrema.eps22.min, where: {beta: 0}, value: -0.00098, differs: *fields}
  - {<<: *table, quantity: extrema.eps22.max, where: {beta: 200}, value: 0.0014}
  - {<<: *table, quantity: extrema.eps22.min, where: {beta: 200}, value: -0.00087, differs: *fields}
  - {<<: *table, quantity: extrema.T21.max, where: {beta: -200}, value: 0.073e6, differs: *fields}
  - {<<: *table, quantity: extrema.T21.min, where: {beta: -200}, value: -0.0041e6}
  - {<<: *table, quantity: extrema.T21.max, where: {beta: 0}, value: 0.092e6}
  - {<<: *table, quantity: extrema.T21.min, where: {beta: 0}, value: -0.006e6}
  - {<<: *table, quantity: extrema.T21.max, where: {beta: 200}, value: 0.12e6, differs: *fields}
  - {<<: *table, quantity: extrema.T21.min, where: {beta: 200}, value: -0.0077e6, differs: *fields}
  - {<<: *table, quantity: extrema.eps21.max, where: {beta: -200}, value: 0.0015}
  - {<<: *table, quantity: extrema.eps21.min, where: {beta: -200}, value: -0.000049}
  - {<<: *table, quantity: extrema.eps21.max, where: {beta: 0}, value: 0.0011}
  - {<<: *table, quantity: extrema.eps21.min, where: {beta: 0}, value: -0.000069}
  - {<<: *table, quantity: extrema.eps21.max, where: {beta: 200}, value: 0.00078, differs: *fields}
  - {<<: *table, quantity: extrema.eps21.min, where: {beta: 200}, value: -0.000085, differs: *fields}
  - {<<: *table, quantity: extrema.sed.max, where: {beta: -200}, value: 4.7e2,
     differs: &sed "Our largest energy density is 6 to 10% below the paper's, and our least 52 to 68% below. The cause is unknown."}
  - {<<: *table, quantity: extrema.sed.min, where: {beta: -200}, value: 6.4e-7, differs: *sed}
  - {<<: *table, quantity: extrema.sed.max, where: {beta: 0}, value: 4.1e2, differs: *sed}
  - {<<: *table, quantity: extrema.sed.min, where: {beta: 0}, value: 6.7e-7, differs: *sed}
  - {<<: *table, quantity: extrema.sed.max, where: {beta: 200}, value: 3.7e2, differs: *sed}
  - {<<: *table, quantity: extrema.sed.min, where: {beta: 200}, value: 7.0e-7, differs: *sed}
