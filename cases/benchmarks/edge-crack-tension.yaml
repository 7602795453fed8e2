description: >-
  A strip in tension has an edge crack across half its width. The case checks the stress intensity factors, the
  J-integral and the exponent of the stress singularity.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
mesh:
  rectangle: {size: [1, 6], cells: [24, 48], grading: {toward: [0.5, 3], power: 3}}
  cracks:
    - {from: [0, 3], to: [0.5, 3]}
  order: 2
boundary:
  bottom: {traction: [0, -1]}
  top: {traction: [0, 1]}
report: {maps: [T22]}
expect:
  # Tada's handbook formula, which is accurate to 0.5%, gives the geometry factor 2.8266.
  - {quantity: tips.0.K_I, value: 2.824*sqrt(pi*0.5), tolerance: 0.5%,
     source: &source "scikit-fem, by benches/independent/run.py intensity"}
  - {quantity: tips.0.K_II, value: 0, tolerance: 1e-5, source: "Symmetry about the crack's line"}
  - {quantity: tips.0.J, value: 2.824^2*pi*0.5*(1 - nu^2)/E, tolerance: 0.5%, source: *source}
  - {quantity: singularities.0.stress.exponent, value: -1/2, tolerance: 0.02, source: "Williams (1957)"}
