description: >-
  A pressure on the crack faces opens a centre crack in a wide plate. The case checks the stress intensity factors.
material:
  law: linear-elastic
  parameters: {E: 1000, nu: 0.3}
  hypothesis: plane-stress
mesh:
  file: meshes/slanted-crack.msh
  cracks:
    - {curve: crack}
  order: 2
boundary:
  crack: {pressure: 1}
report: {maps: [], brief: true}
expect:
  - {quantity: tips.0.K_I, value: sqrt(pi), tolerance: 0.5%,
     source: &source "Infinite plate: K_I = p √(πa), by superposition on Code_Aster v3.02.313"}
  - {quantity: tips.1.K_I, value: sqrt(pi), tolerance: 0.5%, source: *source}
  - {quantity: tips.0.K_II, value: 0, tolerance: 1e-3, source: "Symmetry about the crack's line, in an infinite plate"}
