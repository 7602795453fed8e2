description: >-
  Heat flows perpendicular to an insulated crack of half-length 1 in a wide plate. The model is half of the plate. The
  case checks the stress intensity factors of the thermal stress.
material:
  law: thermoelastic
  parameters: {E: 1000, nu: 0.3, alpha: 1e-5, temperature: theta}
mesh:
  rectangle: {size: [40, 80], cells: [24, 36], grading: {toward: [1, 40], power: 4}}
  cracks:
    - {from: [0, 40], to: [1, 40]}
  order: 2
fields:
  theta: {boundary: {bottom: {value: -40}, top: {value: 40}}}
boundary:
  left: {ux: 0}
report: {maps: [theta, T21], brief: true}
expect:
  - {quantity: tips.0.K_II, value: E*alpha*sqrt(pi)/(4*(1 - nu)), tolerance: 1%,
     source: "Sih's closed form for a gradient of 1"}
  - {quantity: tips.0.K_I, value: 0, tolerance: 1e-7, source: "The temperature is odd about the crack's line"}
