description: >-
  A small manufactured solution has two regions, a graded Young's modulus and a temperature field. Faults are seeded in
  this case to test the checks.
material:
  law: thermoelastic
  parameters: {E: 100*(1 + x), nu: 0.3, alpha: 0.05, temperature: theta}
  regions:
    cap: {over: y - 0.5, parameters: {E: 500}}
mesh: {rectangle: {size: [1, 1], cells: [4, 4]}, levels: 3}
fields:
  theta: {regions: {cap: {conductivity: 3}}, exact: sin(x + 2*y)}
exact: ["0.05*sin(2*x + y)", "0.04*cos(x - 2*y)"]
