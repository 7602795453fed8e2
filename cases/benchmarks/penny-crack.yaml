description: >-
  A wide round bar in tension has a penny-shaped crack of radius 1. The model is axisymmetric, and is half of the bar.
  The case checks the stress intensity factor K_I and the J-integral.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
  hypothesis: axisymmetric
mesh:
  rectangle: {size: [16, 16], cells: [28, 20], grading: {toward: [1, 0], power: 4}}
  cracks:
    - {from: [0, 0], to: [1, 0]}
  order: 2
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 1]}
probes: {centre: [0, 0]}
report: {maps: [T33], brief: true}
expect:
  - {quantity: tips.0.K_I, value: 2/sqrt(pi), tolerance: 0.2%, source: &source "Sneddon's closed form"}
  - {quantity: tips.0.J, value: 4/pi*(1 - nu^2)/E, tolerance: 0.4%, source: *source}
  - {quantity: probes.centre.uy, value: 4/pi*(1 - nu^2)/E, tolerance: 0.2%, source: *source}
  - {quantity: reactions.bottom.y, value: -pi*16^2, tolerance: 1e-4, source: "The load on the whole end"}
