description: A small manufactured solution is in anti-plane shear. Faults are seeded in this case to test the checks.
material: {law: linear-elastic, parameters: {E: 100, nu: 0.3}, hypothesis: anti-plane}
mesh: {rectangle: {size: [1, 1], cells: [4, 4]}, levels: 3}
exact: 0.05*sin(2*x + y)
