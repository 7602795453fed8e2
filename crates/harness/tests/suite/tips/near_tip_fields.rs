//! K in anisotropic materials, and the complex K of interface cracks.

use std::f64::consts::{PI, TAU};

use super::{CENTRE_CRACK, remote_stress};
use crate::support::{assert_close, assert_mentions, benchmark, number, solved, warning_codes};

const FIBRES: &str =
    "law: transversely-isotropic, parameters: {E1: 10000, E2: 1000, nu12: 0.3, nu23: 0.4, G12: 900, angle: 0.5}";
const ACCURACY: &str = "accuracy: {tolerance: 0.4%, of: [tips.1.J]}\n";

#[test]
#[ignore = "slow"]
fn a_central_crack_has_the_same_k_in_any_anisotropic_material() {
    for (hypothesis, boundary, expected) in [
        ("plane-stress", remote_stress(0.3, 1.0, 0.5), &[("K_I", 1.0), ("K_II", 0.5)][..]),
        ("anti-plane", "boundary: {bottom: {traction: -1}, top: {traction: 1}}\n".to_owned(), &[("K_III", 1.0)]),
    ] {
        let run = solved(
            &format!("material: {{{FIBRES}, hypothesis: {hypothesis}}}\n{CENTRE_CRACK}{boundary}{ACCURACY}"),
            "",
        );
        for (mode, stress) in expected {
            assert_close(number(&run, &format!("/tips/1/{mode}")), stress * PI.sqrt(), 4e-3);
        }
        assert!(warning_codes(&run).iter().all(|code| !code.starts_with("k-")), "{}", run["warnings"]);
    }
}

#[test]
fn a_half_model_has_k_only_if_its_material_is_symmetric_too() {
    let case = benchmark("orthotropic-crack");
    assert_close(number(&solved(&case, ""), "/tips/0/K_I"), PI.sqrt(), 5e-3);
    let tip = &solved(&case.replace("G12: 500", "G12: 500, angle: 0.3"), "")["tips"][0];
    assert!(tip["K_I"].is_null() && tip["J"].is_f64());
    assert_mentions(tip["withheld"].as_str().unwrap(), &["not symmetric about the crack"]);
}

#[test]
#[ignore = "slow"]
fn a_pressurised_interface_crack_has_the_complex_k_of_rice_and_sih() {
    // The upper material has κ = 2.6. `ratio` is its shear modulus divided by that of the lower one.
    for (lower, ratio, length) in [("parameters: {E: 20000}", 0.05, 2.0), ("rigid: true", 0.0, 0.5)] {
        let material = format!(
            "material: {{law: linear-elastic, parameters: {{E: 1000, nu: 0.1}}, regions: {{lower: {{over: 40 - y, {lower}}}}}}}\n"
        );
        let run = solved(
            &format!(
                "{material}{CENTRE_CRACK}boundary: {{faces: {{pressure: 1}}}}\nreference_length: {length}\n{ACCURACY}"
            ),
            "",
        );
        let epsilon = f64::ln((2.6 + ratio) / (2.6 * ratio + 1.0)) / TAU;
        assert_close(number(&run, "/tips/1/oscillation_index"), epsilon, 1e-9);
        // K ℓ^iε = (1 + 2iε) √(πa) (ℓ/2a)^iε.
        let (sin, cos) = (epsilon * f64::ln(length / 2.0)).sin_cos();
        for (mode, expected) in [("K_I", cos - 2.0 * epsilon * sin), ("K_II", sin + 2.0 * epsilon * cos)] {
            assert!((number(&run, &format!("/tips/1/{mode}")) / PI.sqrt() - expected).abs() < 4e-3, "{lower}, {mode}");
        }
        assert!(warning_codes(&run).iter().all(|code| !code.starts_with("k-")), "{}", run["warnings"]);
    }
}

#[test]
fn an_interface_crack_in_anti_plane_shear_has_the_k_of_one_material() {
    let material = "material: {law: linear-elastic, parameters: {E: 1000, nu: 0.1}, hypothesis: anti-plane,
  regions: {lower: {over: 40 - y, parameters: {E: 9000}}}}\n";
    let run = solved(
        &format!("{material}{CENTRE_CRACK}boundary: {{bottom: {{traction: -1}}, top: {{traction: 1}}}}\n{ACCURACY}"),
        "",
    );
    assert_close(number(&run, "/tips/1/K_III"), PI.sqrt(), 4e-3);
}
