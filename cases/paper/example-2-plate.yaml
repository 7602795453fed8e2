description: Example 2 is solved as a 3D plate, half as thick as it is wide, and compared with plane strain.
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: 0}
mesh:
  # The model is half of the thickness: z = 0 is the mid-plane, and the front is traction-free.
  box: {size: [1, 1, 0.25], cells: [8, 8, 4], grading: {toward: [0.5, 0.5, 0.25], power: [3, 3, 1.5]}}
  order: 2
  cracks:
    - {from: [1, 0.5, 0], to: [0.5, 0.5, 0.25]}
boundary:
  bottom: {uy: 0}
  back: {uz: 0}
  top: {traction: [0, 1e4, 0]}
sweep:
  beta: [-200, -50, 0, 50, 200]
compare: smooth-walls
units: {length: m, stress: Pa}
report:
  maps: [T22]
  cuts: [{z: 0}, {x: 0.49}]
  where: {beta: [200]}
