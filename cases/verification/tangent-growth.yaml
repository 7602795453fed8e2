description: >-
  The consistent tangents of the laws with a model of damage, and of the default model, are checked on a damaged plate.
  The checks cover the material point, the element and the assembled Jacobian.
material:
  law: density-dependent-damage
  parameters: {E: 1e8, nu: 0.15, beta: -50}
  regions:
    first: {over: 0.2 - y, law: volumetric-split, parameters: {E: 1e8, nu: 0.2}}
    second: {over: (y - 0.2)*(0.4 - y), law: spectral-split, parameters: {E: 1e8, nu: 0.2}}
    fourth: {over: (y - 0.6)*(0.8 - y), law: strain-limiting-damage, parameters: {E: 1e8, nu: 0.2, a: 1.5, b: 5e-6}}
    fifth: {over: y - 0.8, law: density-dependent, parameters: {E: 1e8, nu: 0.15, beta: 50}}
mesh: {rectangle: {size: [1, 1], cells: [4, 5]}}
growth: {toughness: 400, length: 0.5}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {ux: 1e-3, uy: 1e-3}
checks: [tangent]
report: {maps: [], brief: true}
