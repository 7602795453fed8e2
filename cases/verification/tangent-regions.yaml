description: >-
  The consistent tangent is checked with two constitutive laws, rollers on a curved boundary, and a rigid boundary. The
  checks cover the material point, the element and the assembled Jacobian.
material:
  law: transversely-isotropic
  parameters: {E1: 4e8, E2: 1e8, nu12: 0.25, nu23: 0.3, G12: 6e7, angle: 0.5, beta: 200}
  regions:
    lining: {over: 2 - x^2 - y^2, law: bimodular, parameters: {E_t: 4e7, E_c: 1e8, nu: 0.15}}
mesh:
  file: meshes/sector.msh
boundary:
  lower: {un: 0}
  outer: {un: 0}
  upper: {rigid: true, force: [1e4, -3e4]}
  inner: {pressure: 1e4}
checks: [tangent]
report: {maps: [], brief: true}
