description: >-
  A manufactured solution verifies AT1 with bounds, in an axisymmetric body of three layers. Each layer has its own model
  of damage and its own toughness.
material:
  law: volumetric-split
  parameters: {E: 100, nu: 0.3}
  hypothesis: axisymmetric
  regions:
    middle: {over: (y - 1/3)*(2/3 - y), law: spectral-split, parameters: {E: 150, nu: 0.2}}
    upper: {over: y - 2/3, law: strain-limiting-damage, parameters: {E: 100, nu: 0.25, a: 1.5, b: 0.04}}
mesh: {rectangle: {size: [1, 1], cells: [6, 6]}, levels: 3}
growth:
  toughness: 1
  length: 0.5
  model: AT1
  regions: {middle: {toughness: 2 + x}}
  exact: 0.4 + 0.3*cos(2*x)*sin(1 + 2*y)
exact: ["0.06*x + 0.02*sin(x)*cos(2*y)", "-0.04*y + 0.02*cos(x)*sin(y)"]
report: {brief: true}
