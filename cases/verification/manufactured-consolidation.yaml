description: >-
  A manufactured solution verifies consolidation in space and in time, under the density-dependent law. The content and
  the conductivity depend on the strain, on an output of the law, and on the pressure.
material:
  law: poroelastic
  parameters: {E: 100, nu: 0.3, beta: 2, K_s: 400, p: p}
mesh: {rectangle: {size: [1, 1], cells: [3, 3]}, order: 2, levels: 3}
time: {to: 1, steps: 2}
fields:
  p:
    conductivity: 0.01*exp(2*tr_eps + 0.02*p)
    content: biot*tr_eps + p/(2*K_dr)
    exact: 5*sin(x + 2*y + t)
exact: ["0.05*sin(2*x + y)*exp(-t) + 0.02*x*y", "0.04*cos(x - 2*y + t)"]
report: {brief: true}
