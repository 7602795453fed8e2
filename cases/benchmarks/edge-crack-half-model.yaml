description: >-
  A half model gives the stress intensity factor of the edge-cracked strip. It is the upper half of the strip, with a
  symmetry boundary condition (rollers) ahead of the tip.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
mesh:
  rectangle: {size: [1, 3], cells: [24, 24], grading: {toward: [0.5, 0], power: 3}}
  cracks:
    - {from: [0, 0], to: [0.5, 0]}
  order: 2
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1]}
report: {maps: [], brief: true}
expect:
  - {quantity: tips.0.K_I, value: 2.824*sqrt(pi*0.5), tolerance: 0.5%,
     source: "scikit-fem, by benches/independent/run.py intensity"}
