description: >-
  A manufactured solution verifies two regions with different constitutive laws, on quadratic triangles. One region is
  graded and has a pore pressure.
material:
  law: poroelastic
  parameters: {E: 100*(1 + x*y), nu: 0.3, beta: 2, K_s: 1000, p: p}
  regions:
    cap: {over: y - 0.5, law: linear-elastic, parameters: {E: 700, nu: 0.1}}
mesh:
  rectangle: {size: [1, 1], cells: [2, 2], shape: triangle}
  order: 2
  levels: 4
fields:
  p: {conductivity: 1 + x^2, regions: {cap: {conductivity: 0.1}}, exact: 5*sin(x + 2*y)}
exact: ["0.05*sin(2*x + y) + 0.02*x*y", "0.04*cos(x - 2*y) + 0.03*exp(x*y)"]
report: {brief: true}
