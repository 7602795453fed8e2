//! Constitutive laws of every kind. Each has Young's modulus `E`, and is strongly nonlinear at a strain of about `e0`.

use fastrand::Rng;
use tipfield::{Hypothesis, Law, Material};

const PREAMBLE: &str = "\
parameters: {E: {}, nu: {}, e0: {}, n: {}}
let:
  mu: E/(2*(1 + nu))
  lambda: E*nu/((1 + nu)*(1 - 2*nu))
  hooke: 2*mu*eps + lambda*tr(eps)*I
";

/// The name of each law, and the text of its file after [`PREAMBLE`]. `n` is an exponent from 1.5 to 4.
const LAWS: [(&str, &str); 10] = [
    ("linear", "stress: hooke"),
    ("density, stiffer in compression", "  d: 1 + 0.1*tr(eps)/e0\nstress: hooke/d\npositive: [d]"),
    ("density, stiffer in tension", "  d: 1 - 0.1*tr(eps)/e0\nstress: hooke/d\npositive: [d]"),
    ("pole in the energy norm", "  d: 1 - (sqrt(ddot(hooke, eps)/E)/(3*e0))^n\nstress: hooke/d^(1/n)\npositive: [d]"),
    ("cubic", "stress: hooke*(1 + ddot(hooke, eps)/(E*e0^2))"),
    ("bimodular", "stress: hooke + n*mu*min(tr(eps), 0)*I"),
    ("bilinear in shear", "stress: hooke - 2*mu*(1 - 1/n)*max(0, 1 - e0/norm(dev(eps)))*dev(eps)"),
    ("thermal", "stress: hooke*(1 + ddot(hooke, eps)/(9*E*e0^2)) - 0.2*E*e0*I"),
    ("strain-limiting", "relation: eps - ((1 + nu)*T - nu*tr(T)*I)/E/(1 + (norm(T)/(4*E*e0))^n)^(1/n)"),
    ("Ramberg-Osgood", "relation: eps - ((1 + nu)*T - nu*tr(T)*I + (norm(dev(T))/(E*e0))^n*dev(T))/E"),
];

/// A random material and its description.
pub fn random(random: &mut Rng, young: f64, e0: f64) -> (Material, String) {
    let (name, text) = LAWS[random.usize(..LAWS.len())];
    let nu = 0.45 * random.f64();
    let n = 1.5 + 2.5 * random.f64();
    let hypothesis = if random.u8(..4) == 0 { Hypothesis::PlaneStress } else { Hypothesis::PlaneStrain };
    let law = Law::parse("law.yaml", &format!("{PREAMBLE}{text}")).unwrap();
    let material = law.material(&[("E", young), ("nu", nu), ("e0", e0), ("n", n)], hypothesis).unwrap();
    (material, format!("{name}, nu = {nu:.2}, n = {n:.2}, {hypothesis:?}"))
}

/// Whether the described law has a convex strain energy. The density-dependent law has no strain energy. Neither does
/// the strain-limiting law, because its norm is not the energy norm of Hooke's law.
pub fn is_convex(description: &str) -> bool {
    !description.starts_with("density") && !description.starts_with("strain-limiting")
}
