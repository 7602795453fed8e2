description: With the Ramberg-Osgood law, a crack tip has the singularity of Hutchinson, Rice and Rosengren (HRR).
material:
  law: ramberg-osgood
  parameters: {E: 500, nu: 0.3, sigma0: 1, n: 3}
mesh:
  rectangle: {size: [1, 0.5], cells: [56, 28], grading: {toward: [0.5, 0], power: 5}}
  cracks:
    - {from: [0, 0], to: [0.5, 0]}
  order: 2
boundary:
  bottom: {uy: 0}
  top: {traction: [0, 0.3]}
solver: {formulation: mixed}
sweep: {n: [3, 10]}
report: {maps: [T22]}
expect:
  - {quantity: singularities.0.stress.exponent, value: -1/(n + 1), tolerance: 0.03,
     source: &source "Hutchinson (1968); Rice and Rosengren (1968)"}
  - {quantity: singularities.0.strain.exponent, value: -n/(n + 1), tolerance: 0.1, source: *source}
