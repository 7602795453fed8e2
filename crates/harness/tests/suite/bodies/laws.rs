//! Constitutive laws that use all six components of stress and strain.

use crate::support::{PLATE, Scratch, assert_close, assert_mentions, number, solved};

const FIBRES: &str = "\
material:
  law: law.yaml
  parameters: {tilt: 0}
mesh: {rectangle: {size: [1, 1], cells: [2, 2]}}
boundary: {left: {ux: 0}, right: {ux: 0.001}, bottom: {uy: 0}, top: {uy: 0}}
";
const FIBRE_LAW: &str =
    "parameters: {tilt: }\nlet: {M: 'dyad(cos(tilt), 0, sin(tilt))'}\nstress: eps + 4*ddot(eps, M)*M";

#[test]
fn an_out_of_plane_fibre_gives_a_warning_with_the_neglected_stress() {
    assert!(solved(FIBRES, FIBRE_LAW)["neglected_stress"].is_null());
    // At 45°, T11 = 2 ε11 and T31 = ε11.
    let run = solved(&FIBRES.replace("tilt: 0", "tilt: pi/4"), FIBRE_LAW);
    assert_close(number(&run, "/neglected_stress"), 0.5, 1e-9);
    assert_mentions(&run["warnings"].to_string(), &["violates the plane hypothesis", "T31 = 0.001"]);
}

#[test]
fn normal_stress_in_anti_plane_shear_gives_a_warning() {
    let case = "material: {law: law.yaml, hypothesis: anti-plane}
mesh: {rectangle: {size: [1, 1], cells: [2, 2]}}
boundary: {bottom: {uz: 0}, top: {uz: 0.2}}";
    assert!(solved(case, "stress: eps*(1 + ddot(eps, eps))")["neglected_stress"].is_null());
    let run = solved(case, "stress: eps + ddot(eps, eps)*I");
    assert_close(number(&run, "/neglected_stress"), 0.2, 1e-9);
    assert_mentions(&run["warnings"].to_string(), &["violates anti-plane shear"]);
}

#[test]
fn with_equal_moduli_the_laws_reduce_to_hookes_law() {
    let with = |material: &str| {
        solved(&PLATE.replace("density-dependent\n  parameters: {E: 1e8, nu: 0.15, beta: -50}", material), "")
    };
    let hooke = with("linear-elastic\n  parameters: {E: 1e8, nu: 0.25}");
    for material in [
        "bimodular\n  parameters: {E_t: 1e8, E_c: 1e8, nu: 0.25}",
        "transversely-isotropic\n  parameters: {E1: 1e8, E2: 1e8, nu12: 0.25, nu23: 0.25, G12: 4e7, angle: 0.7, \
         tilt: 0.3}",
        "strain-limiting-energy\n  parameters: {E: 1e8, nu: 0.25, a: 2, b: 0}",
    ] {
        let run = with(material);
        for path in ["/probes/corner/uy", "/tips/0/K_I", "/tips/0/J"] {
            assert_close(number(&run, path), number(&hooke, path), 1e-7);
        }
        assert!(run["neglected_stress"].is_null());
    }
}

#[test]
fn the_study_of_an_anisotropic_law_gives_its_engineering_constants() {
    let facts = &Scratch::new().results("check-law transversely-isotropic", 0)["facts"];
    for (name, value) in
        [("E_x", 4e8), ("E_z", 1e8), ("nu_xy", 0.25), ("nu_yz", 0.3), ("G_xz", 6e7), ("G_yz", 1e8 / 2.6)]
    {
        assert_close(facts[format!("moduli.{name}")].as_f64().unwrap(), value, 1e-9);
    }
    assert!(facts["moduli.E"].is_null());
}

#[test]
fn a_law_that_is_unstable_only_out_of_the_plane_fails_its_study() {
    let scratch = Scratch::new();
    scratch.write("law.yaml", "let: {A: 'tensor(0, 0, 0, 1, 0, 0)'}\nstress: eps - ddot(eps, A)*A");
    assert_mentions(&scratch.run("check-law law.yaml --no-report", 1).out, &["unstable in its stress-free state"]);
}
