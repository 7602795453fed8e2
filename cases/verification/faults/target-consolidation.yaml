description: >-
  A small manufactured solution couples a pore pressure to the solid, over time. Faults are seeded in this case to test
  the checks.
material:
  law: poroelastic
  parameters: {E: 100, nu: 0.3, beta: 2, K_s: 400, p: p}
mesh: {rectangle: {size: [1, 1], cells: [2, 2]}, levels: 2}
time: {to: 0.5, steps: 2}
fields:
  p: {conductivity: 0.01, content: biot*tr_eps + 0.02*p, exact: 5*(x^2 + y)*exp(t)}
exact: ["0.02*x^2*exp(t)", "0.02*x*y*exp(t)"]
checks: [tangent]
