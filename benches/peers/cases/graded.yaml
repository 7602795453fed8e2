description: The paper's plate is graded so strongly that its tip loses ellipticity.
material: {law: density-dependent, parameters: {E: 1e8, nu: 0.15, beta: 200}}
mesh:
  rectangle: {size: [1, 1], cells: [128, 128], grading: {toward: [0.5, 0.5], power: 3}}
  cracks: [{from: [1, 0.5], to: [0.5, 0.5]}]
boundary: {bottom: {ux: 0, uy: 0}, top: {traction: [0, 1e4]}}
