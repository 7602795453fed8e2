description: A bimodular beam, four times as stiff in compression as in tension, carries a unit bending moment.
material:
  law: bimodular
  parameters: {E_t: 1000, E_c: 4000, nu: 0}
  hypothesis: plane-stress
mesh:
  rectangle: {size: [4, 1], cells: [12, 6]}
  order: 2
boundary:
  left: {ux: 0}
  right: {traction: [12*(0.5 - y), 0]}
probes: {bottom: [0, 0], top: [0, 1]}
report: {maps: [T11], brief: true}
expect:
  - {quantity: probes.bottom.T11, value: 3*(1 + sqrt(E_t/E_c)), tolerance: 0.1%,
     source: &source "Plane sections stay plane, about a shifted neutral axis"}
  - {quantity: probes.top.T11, value: -3*(1 + sqrt(E_c/E_t)), tolerance: 0.1%, source: *source}
