description: A manufactured solution verifies anti-plane shear with an implicit constitutive law.
material:
  law: strain-limiting-energy
  parameters: {E: 100, nu: 0.3, a: 2, b: 0.8}
  hypothesis: anti-plane
mesh:
  rectangle: {size: [1, 1], cells: [4, 4], distortion: 0.2}
  levels: 4
exact: 0.05*sin(2*x + y) + 0.02*x*y
boundary:
  left: {uz: exact}
  bottom: {traction: exact}
  right: {traction: exact}
  top: {traction: exact}
report: {brief: true}
