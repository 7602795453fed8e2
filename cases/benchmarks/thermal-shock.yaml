description: >-
  The cracked face of a free strip is cooled suddenly by 100 degrees, and its other face is insulated. K rises to a peak,
  and falls again as the temperature becomes uniform. The model is half of the strip.
material:
  law: thermoelastic
  parameters: {E: 70000, nu: 0.3, alpha: 1e-5, temperature: theta}
mesh:
  rectangle: {size: [1, 2], cells: [30, 10], grading: {toward: [0.3, 0], power: 2.5}}
  cracks:
    - {from: [0, 0], to: [0.3, 0]}
  order: 2
time: {to: 0.4, first: 0.004, steps: 41}
fields:
  theta: {content: theta, boundary: {left: {value: -100}}}
boundary:
  bottom: {uy: 0}
report: {maps: [T22], times: [0.004, 0.04, 0.4], history: [tips.0.K_I], brief: true}
expect:
  - {quantity: history.tips.0.K_I.t=0.04, value: 10.802, tolerance: 0.5%,
     source: &source "scikit-fem, by benches/independent/run.py transient"}
  - {quantity: history.tips.0.K_I.t=0.4, value: 2.6871, tolerance: 0.5%, source: *source}
