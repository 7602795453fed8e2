description: >-
  A strip in anti-plane shear (mode III) has an edge crack across half its width. The case checks the stress intensity
  factor K_III and the J-integral.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
  hypothesis: anti-plane
mesh:
  rectangle: {size: [1, 4], cells: [20, 32], grading: {toward: [0.5, 2], power: 3}}
  cracks:
    - {from: [0, 2], to: [0.5, 2]}
  order: 2
boundary:
  bottom: {traction: -1}
  top: {traction: 1}
report: {maps: [T32], brief: true}
expect:
  - {quantity: tips.0.K_III, value: sqrt(2*tan(pi/4)), tolerance: 0.1%,
     source: &source "By conformal mapping, K_III = τ √(2W tan(πa/2W))"}
  - {quantity: tips.0.J, value: 2*tan(pi/4)*(1 + nu)/E, tolerance: 0.2%, source: *source}
