description: >-
  A wide plate in tension has a centre crack that is inclined at 30°. The case checks the stress intensity factors K_I
  and K_II.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
mesh:
  file: meshes/slanted-crack.msh
  cracks:
    - {curve: crack}
  order: 2
boundary:
  bottom: {traction: [0, -1]}
  top: {traction: [0, 1]}
report: {maps: [T22], brief: true}
expect:
  - {quantity: tips.0.K_I, value: sqrt(pi)*cos(pi/6)^2, tolerance: 0.5%,
     source: &source "Infinite plate: K = σ √(πa) cos α (cos α, sin α), as in Code_Aster v3.02.313"}
  - {quantity: tips.0.K_II, value: sqrt(pi)*sin(pi/6)*cos(pi/6), tolerance: 0.5%, source: *source}
  - {quantity: tips.1.K_I, value: sqrt(pi)*cos(pi/6)^2, tolerance: 0.5%, source: *source}
  - {quantity: tips.1.K_II, value: sqrt(pi)*sin(pi/6)*cos(pi/6), tolerance: 0.5%, source: *source}
