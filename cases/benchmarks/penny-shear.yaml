description: >-
  An embedded penny-shaped crack is loaded in shear. Its front is in mode II (sliding) at two opposite points, and in
  mode III (tearing) at the two points between them.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
mesh:
  file: meshes/penny.msh
  order: 2
  cracks:
    - {surface: crack}
boundary:
  bottom: {traction: [-1, 0, 0]}
  top: {traction: [1, 0, 0]}
  left: {traction: [0, -1, 0]}
  right: {traction: [0, 1, 0]}
report: {maps: [T21], brief: true}
expect:
  - {quantity: fronts.0.K_II.max, value: 4/sqrt(pi)/(2 - nu), tolerance: 1%, source: &source "Kassir and Sih's closed form"}
  - {quantity: fronts.0.K_II.min, value: -4/sqrt(pi)/(2 - nu), tolerance: 1%, source: *source}
  - {quantity: fronts.0.K_III.max, value: 4*(1 - nu)/sqrt(pi)/(2 - nu), tolerance: 1%, source: *source}
  - {quantity: fronts.0.K_III.min, value: -4*(1 - nu)/sqrt(pi)/(2 - nu), tolerance: 1%, source: *source}
