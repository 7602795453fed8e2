description: >-
  The edge-cracked strip is nearly incompressible. The mixed formulation prevents volumetric locking, even with linear
  elements.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.4999}
mesh:
  rectangle: {size: [1, 6], cells: [24, 48], grading: {toward: [0.5, 3], power: 3}}
  cracks:
    - {from: [0, 3], to: [0.5, 3]}
boundary:
  bottom: {traction: [0, -1]}
  top: {traction: [0, 1]}
solver: {formulation: mixed}
report: {maps: [], brief: true}
expect:
  - {quantity: tips.0.K_I, value: 2.8266*sqrt(pi*0.5), tolerance: 3%,
     source: "Tada's formula, which holds at any nu since only tractions are set"}
