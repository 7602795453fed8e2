description: >-
  A penny-shaped crack of radius 1 is embedded in a wide cube in tension. The mesh has unstructured quadratic
  tetrahedra. The case checks the stress intensity factor K_I and the J-integral.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
mesh:
  file: meshes/penny.msh
  order: 2
  cracks:
    - {surface: crack}
boundary:
  bottom: {traction: [0, -1, 0]}
  top: {traction: [0, 1, 0]}
report: {maps: [T22], brief: true}
expect:
  - {quantity: fronts.0.K_I.min, value: &K 2/sqrt(pi), tolerance: 1%, source: &source "Sneddon's closed form"}
  - {quantity: fronts.0.K_I.max, value: *K, tolerance: 1%, source: *source}
  # The J-integral converges more slowly than K. On this mesh it is 2% too low.
  - {quantity: fronts.0.J.mean, value: 4/pi*(1 - nu^2)/E, tolerance: 3%, source: *source}
