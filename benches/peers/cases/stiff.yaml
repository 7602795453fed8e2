description: A graded strip has an end that is a billion times as stiff.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
  regions: {s: {over: y - 3.5, parameters: {E: 1e9*E}}}
mesh:
  rectangle: {size: [1, 4], cells: [16, 32], grading: {toward: [0.5, 2], power: 3}}
  order: 2
  cracks: [{from: [0, 2], to: [0.5, 2]}]
boundary: {bottom: {uy: 0}, top: {traction: [0, 1]}}
