description: >-
  The displacement of a K field moves along the boundary at a constant speed, and the crack follows it (surfing). The
  energy that the crack releases for each unit of length is the effective toughness of the mesh.
material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}}
constants: {K: 1.15, Gc: 1e-3, ell: 0.1}
mesh: {rectangle: {size: [2, 1], cells: [42, 21]}}
growth:
  toughness: Gc
  length: ell
  model: AT1
  initial: step(0.4 - x)*step(0.03 - abs(y - 0.5))
time:
  to: 21
  steps: 42
  tables:
    tip: [[0, 0.3], [21, 1.3]]
boundary:
  left: &field
    ux: K*(1 + nu)/E/sqrt(2*pi)*((x - tip)^2 + (y - 0.5)^2)^0.25*(3 - 4*nu - cos(atan2(y - 0.5, x - tip)))*cos(atan2(y - 0.5, x - tip)/2)
    uy: K*(1 + nu)/E/sqrt(2*pi)*((x - tip)^2 + (y - 0.5)^2)^0.25*(3 - 4*nu - cos(atan2(y - 0.5, x - tip)))*sin(atan2(y - 0.5, x - tip)/2)
  right: *field
  bottom: *field
  top: *field
derived:
  released: energies.work - energies.stored
  G: (history.derived.released.t=19 - history.derived.released.t=9)*21/10
report: {maps: [damage], quantities: [G], brief: true}
expect:
  - {quantity: G, value: Gc*(1 + 3/21/(8*ell)), tolerance: 3%, source: "The toughness Gc (1 + 3h/8ℓ) of AT1 on cells of size h"}
