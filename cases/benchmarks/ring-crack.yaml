description: >-
  A round bar in tension has a circumferential crack, whose depth is half the radius. The case checks the stress
  intensity factor K_I.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
  hypothesis: axisymmetric
mesh:
  rectangle: {size: [1, 4], cells: [20, 32], grading: {toward: [0.5, 2], power: 3}}
  cracks:
    - {from: [1, 2], to: [0.5, 2]}
  order: 2
boundary:
  bottom: {traction: [0, -1]}
  top: {traction: [0, 1]}
report: {maps: [T22], brief: true}
expect:
  - {quantity: tips.0.K_I, value: 2.4299, tolerance: 0.2%, source: "scikit-fem, by benches/independent/run.py released"}
