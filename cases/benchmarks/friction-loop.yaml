description: >-
  A closed crack of half-length 1 lies at 20° to the y axis, in a wide plate under the pressure 1. An additional load q
  along y rises to 4, and falls back to 0. Friction locks the slip until the shear has reversed, so K_II traces a loop.
material:
  law: linear-elastic
  parameters: {E: 25000, nu: 0.25}
constants: {mu: 0.4}
mesh:
  file: meshes/shut-crack.msh
  cracks:
    - {curve: crack}
  order: 2
  sides:
    left: {from: [-60, -60], to: [-60, 60]}
    right: {from: [60, -60], to: [60, 60]}
contact: {friction: mu}
time:
  to: 2
  steps: 12
  tables:
    q: [[0, 0], [1, 4], [2, 0]]
boundary:
  bottom: {pressure: 1 + q}
  top: {pressure: 1 + q}
  left: {pressure: 1}
  right: {pressure: 1}
derived: {load: q}
report: {maps: [], history: [{x: load, y: tips.0.K_II}], brief: true}
expect:
  - {quantity: history.tips.0.K_II.t=1, value: -(2*sin(2*pi/9) - mu*(1 + 4*sin(pi/9)^2))*sqrt(pi), tolerance: 0.5%,
     source: &source "Coulomb's law on a crack in an infinite plate"}
  - {quantity: history.tips.0.K_II.t=1.5, value: -(2*sin(2*pi/9) - mu*(1 + 4*sin(pi/9)^2))*sqrt(pi), tolerance: 0.5%,
     source: *source}
  - {quantity: tips.0.K_II, value: -mu*sqrt(pi), tolerance: 0.5%, source: *source}
