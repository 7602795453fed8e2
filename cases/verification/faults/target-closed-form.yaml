description: >-
  Example 1a is solved on a few cells, and compared with its closed-form solution. Faults are seeded in this case to
  test the checks.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 200}
mesh:
  rectangle: {size: [1, 1], cells: [4, 4]}
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
probes: {corner: [0, 1]}
report: {maps: []}
expect:
  - {quantity: probes.corner.uy, value: 1e4*(1 - nu^2)/E / (1 - beta*1e4*(1 + nu)*(1 - 2*nu)/E), tolerance: 1e-5%,
     source: "Closed form: a uniform stress gives ε = ε_lin / (1 - β tr ε_lin)"}
