description: >-
  A closed crack of half-length 1 m lies at 20° to a compressive stress of 100 MPa. The case is solved without friction,
  and with the Coulomb friction coefficient tan 30°.
material:
  law: linear-elastic
  parameters: {E: 25000, nu: 0.25}
constants: {mu: 0}
mesh:
  file: meshes/shut-crack.msh
  cracks:
    - {curve: crack}
  order: 2
contact: {friction: mu}
boundary:
  bottom: {pressure: 100}
  top: {pressure: 100}
sweep:
  mu: [0, 0.57735027]
report: {maps: [T21], brief: true}
units: {length: m, stress: MPa}
expect:
  - {quantity: tips.0.K_II, value: -100*sin(pi/9)*(cos(pi/9) - mu*sin(pi/9))*sqrt(pi), tolerance: 0.5%,
     source: &source "The closed form for an infinite plate, as in the validation of GEOS"}
  - {quantity: tips.1.K_II, value: -100*sin(pi/9)*(cos(pi/9) - mu*sin(pi/9))*sqrt(pi), tolerance: 0.5%, source: *source}
  - {quantity: tips.0.K_I, value: 0, tolerance: 0.2, source: *source}
  - {quantity: tips.1.K_I, value: 0, tolerance: 0.2, source: *source}
  - {quantity: tips.0.J, value: (100*sin(pi/9)*(cos(pi/9) - mu*sin(pi/9)))^2*pi*(1 - nu^2)/E, tolerance: 1%,
     source: *source}
  - {quantity: contact.0.largest_slip, value: 400*sin(pi/9)*(cos(pi/9) - mu*sin(pi/9))*(1 - nu^2)/E, tolerance: 0.5%,
     source: *source}
  - {quantity: contact.0.normal_force, value: 200*sin(pi/9)^2, tolerance: 0.5%, source: *source}
