description: >-
  A manufactured solution verifies two regions of a 3D solid with different constitutive laws. One region is graded and
  has a pore pressure.
material:
  law: poroelastic
  parameters: {E: 100*(1 + x*z), nu: 0.3, beta: 2, K_s: 1000, p: p}
  regions:
    cap: {over: z - 0.5, law: linear-elastic, parameters: {E: 700, nu: 0.1}}
mesh:
  box: {size: [1, 1, 1], cells: [2, 2, 2]}
  levels: 3
fields:
  p: {conductivity: 1 + x^2, regions: {cap: {conductivity: 0.1}}, exact: 5*sin(x + 2*y - z)}
exact:
  - 0.05*sin(2*x + y - z) + 0.02*x*y
  - 0.04*cos(x - 2*y + z) + 0.03*exp(x*z)
  - 0.03*sin(x + y + 2*z) - 0.02*y*z
report: {brief: true}
