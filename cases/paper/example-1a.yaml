description: The uncracked square is in tension, on rollers.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  rectangle: {size: [1, 1], cells: [128, 128]}
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1e4]}
sweep:
  beta: [-200, -50, 0, 50, 200]
probes: {corner: [0, 1]}
lines:
  midline: {from: [0, 0.5], to: [1, 0.5]}
units: {length: m, stress: Pa}
report:
  maps: []
  curves:
    - {x: x, y: ux}
    - {x: x, y: uy}
    - {x: x, y: ux, log: true}
expect:
  # The stress is uniform, so the strain is the linear strain divided by 1 - beta tr(eps_lin).
  - quantity: probes.corner.uy
    value: 1e4*(1 - nu^2)/E / (1 - beta*1e4*(1 + nu)*(1 - 2*nu)/E)
    tolerance: 1e-5%
    source: "Closed form: a uniform stress gives ε = ε_lin / (1 - β tr ε_lin)"
  - {quantity: extrema.T22.max, value: 1e4, tolerance: 1e-5%, source: "Closed form: the stress is uniform, and equals the traction"}
  - {quantity: extrema.T22.min, value: 1e4, tolerance: 1e-5%, source: "Closed form: the stress is uniform, and equals the traction"}
