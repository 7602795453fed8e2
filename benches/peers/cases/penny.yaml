# The law and loads of cube.yaml, with an embedded penny-shaped crack.
# compare.py makes the mesh from penny-cube.geo.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 50}
mesh:
  file: penny.msh
  cracks:
    - {surface: crack}
boundary:
  bottom: {ux: 0, uy: 0, uz: 0}
  top: {traction: [1e4, 1e4, 0]}
