description: An axisymmetric round bar is in tension. Faults are seeded in this case to test the checks.
material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}, hypothesis: axisymmetric}
mesh: {rectangle: {size: [1, 1], cells: [3, 3]}}
boundary: {bottom: {uy: 0}, top: {traction: [0, 1]}}
probes: {corner: [1, 1]}
expect:
  - {quantity: probes.corner.ux, value: -nu/E, tolerance: 0.01%, source: "Hooke's law"}
