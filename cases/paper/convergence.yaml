description: The paper's manufactured solution is solved on 2 × 2 to 64 × 64 cells.
material:
  law: density-dependent
  parameters: {E: 100, nu: 0.1, beta: 1}
mesh:
  rectangle: {size: [1, 1], cells: [2, 2]}
  levels: 6
exact: ["sin(pi*x/2)", "-cos(pi*y/2)"]
report: {summary: true}
expect:
  - {<<: &error {quantity: errors.l2, tolerance: 1e-7, source: Table 1 of the paper}, level: 0, value: 0.053043115884}
  - {<<: *error, level: 1, value: 0.013140372001}
  - {<<: *error, level: 2, value: 0.003275513882}
  - {<<: *error, level: 3, value: 0.000818290922}
  - {<<: *error, level: 4, value: 0.000204592608}
  - {<<: *error, level: 5, value: 0.000051207706}
  # The paper's rates use the square root of the number of unknowns. 1e-7 in an error moves the last rate by 0.003.
  - {<<: &rate {quantity: errors.l2_rate_by_unknowns, tolerance: 0.003, source: Table 1 of the paper}, level: 1, value: 2.7317}
  - {<<: *rate, level: 2, value: 2.3635}
  - {<<: *rate, level: 3, value: 2.1809}
  - {<<: *rate, level: 4, value: 2.0899}
  - {<<: *rate, level: 5, value: 2.0433}
