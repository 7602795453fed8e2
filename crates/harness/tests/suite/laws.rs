//! The shipped laws, users' laws, and `check-law`.

mod kinks;
mod points;
mod rounding;

use serde_json::Value;
use tipfield_laws::{Hypothesis, Law, Tensor};
use tipfield_solver::{BoundaryCondition, Problem, Settings};

use crate::support::{PLATE, Scratch, assert_close, assert_mentions, files_under, porous, project, slit_square};

/// Runs `check-law` on the text of a law and returns the results. The command must exit with `code`. `flags` is empty
/// or begins with a space.
#[track_caller]
fn checked(law: &str, flags: &str, code: i32) -> Value {
    let scratch = Scratch::new();
    scratch.write("law.yaml", law);
    let output = scratch.command(&format!("check-law law.yaml{flags} --json --no-report")).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    let results: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{law}\n{errors}"));
    assert_eq!(output.status.code(), Some(code), "{law}{flags}\nfails {:?}", failures(&results));
    results
}

/// The detail of the check called `name`.
#[track_caller]
fn check(results: &Value, name: &str) -> String {
    let found = results["checks"].as_array().unwrap().iter().find(|check| check["name"] == name);
    found.unwrap_or_else(|| panic!("no check is called `{name}`"))["detail"].as_str().unwrap().to_owned()
}

fn failures(results: &Value) -> Vec<String> {
    let failed = results["checks"].as_array().unwrap().iter().filter(|check| check["passed"] == false);
    failed.map(|check| check["name"].as_str().unwrap().to_owned()).collect()
}

fn notes(results: &Value) -> String {
    results["findings"]["notes"].to_string()
}

#[track_caller]
fn fact(results: &Value, name: &str) -> f64 {
    results["facts"][name].as_f64().unwrap_or_else(|| panic!("no `{name}` in {}", notes(results)))
}

#[test]
fn every_law_file_has_an_up_to_date_kernel() {
    for file in files_under(&project("crates/laws/files")) {
        let law = Law::shipped(file.file_stem().unwrap().to_str().unwrap());
        assert!(law.is_ok(), "{}: run `cargo codegen`", law.unwrap_err());
    }
}

#[test]
fn a_users_copy_of_a_law_solves_as_its_kernel_does() {
    let scratch = Scratch::with(PLATE);
    scratch.write("laws/mine.yaml", std::fs::read(project("crates/laws/files/density-dependent.yaml")).unwrap());
    scratch.write("copy.yaml", PLATE.replace("density-dependent", "laws/mine.yaml") + "checks: [tangent]");
    let [generated, dual] = ["plate", "copy"].map(|case| {
        scratch.results(&format!("run {case}.yaml"), 0)["runs"][0]["extrema"]["T22"]["max"].as_f64().unwrap()
    });
    assert_close(dual, generated, 1e-12);
}

#[test]
fn the_three_parameter_family_reproduces_example_2() {
    let parameters = [("E", 1e8), ("nu", 0.15), ("kappa1", 200.0), ("kappa2", 200.0)];
    let implicit = Law::shipped("three-parameter").unwrap().material(&parameters, Hypothesis::PlaneStrain).unwrap();
    let [implicit, explicit] = [implicit, porous(1e8, 0.15, 200.0)].map(|material| {
        let problem = Problem::new(slit_square(128), material)
            .with("bottom", BoundaryCondition::uy(0.0))
            .with("top", BoundaryCondition::traction([0.0, 1e4]));
        problem.solve(&Settings::default()).unwrap()
    });
    for field in ["T22", "eps22", "sed", "K_dr"] {
        assert_close(implicit.range(field).unwrap()[1], explicit.range(field).unwrap()[1], 1e-7);
    }
}

#[test]
fn the_strain_limiting_law_is_hookes_at_zero_strain_and_undefined_past_its_limit() {
    let shipped = Law::shipped("strain-limiting").unwrap();
    let hooke = porous(1e8, 0.15, 0.0).at(Tensor::default()).unwrap();
    for (law, a) in [shipped.interpreted(), shipped].iter().flat_map(|law| [0.5, 1.0, 2.0].map(|a| (law, a))) {
        let material =
            law.material(&[("E", 1e8), ("nu", 0.15), ("a", a), ("b", 1e-5)], Hypothesis::PlaneStrain).unwrap();
        let tangent = material.at(Tensor::default()).unwrap().tangent;
        assert!(tangent.as_flattened().iter().zip(hooke.tangent.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-4));
        assert!(material.at(Tensor::new(0.0, 0.0, 0.0, 1e-3)).is_none());
    }
}

#[test]
fn plane_stress_matches_the_closed_form_for_a_uniform_stress() {
    let case = PLATE
        .replace("  cracks:\n    - {from: [1, 0.5], to: [0.5, 0.5]}\n", "")
        .replace("ux: 0, ", "")
        .replace("-50}", "200}\n  hypothesis: plane-stress");
    let extrema = &Scratch::with(case).results("run plate.yaml", 0)["runs"][0]["extrema"];
    assert_close(extrema["eps33"]["max"].as_f64().unwrap(), -0.15e-4 / (1.0 - 200.0 * 0.7e-4), 1e-7);
    assert_eq!(extrema["T33"]["max"], 0.0);
}

#[test]
fn check_law_finds_the_limits_of_the_closed_forms() {
    let e = 2e8;
    let nu = 0.2;
    let beta = 100.0;
    let results = Scratch::new().results("check-law density-dependent --set E=2e8 --set nu=0.2 --set beta=100", 0);
    for (fact, expected) in [
        ("moduli.E", e),
        ("moduli.nu", nu),
        ("plane_strain_tension.limit_load.stress", e / (beta * (1.0 + nu) * (1.0 - 2.0 * nu))),
        ("uniaxial_tension.limit_load.stress", e / (beta * (1.0 - 2.0 * nu))),
        ("hydrostatic_compression.pole.strain", -1.0 / (3.0 * beta)),
        ("shear.loss_of_ellipticity.stress", e * (1.0 - nu) / ((1.0 + nu) * (1.0 - 2.0 * nu) * beta)),
    ] {
        assert_close(results["facts"][fact].as_f64().unwrap(), expected, 1e-6);
    }
    assert_mentions(&results["findings"]["notes"].to_string(), &["no strain energy"]);
    assert_mentions(&Scratch::new().run("check-law linear-elastic --no-report", 0).out, &["is symmetric", "no limit"]);
}

#[test]
fn check_law_finds_a_peak_and_an_initial_stress() {
    let scratch = Scratch::new();
    scratch.write("peak.yaml", "stress: eps*exp(-tr(eps))");
    assert_close(
        scratch.results("check-law peak.yaml", 0)["facts"]["hydrostatic_tension.limit_load.strain"].as_f64().unwrap(),
        1.0 / 3.0,
        1e-5,
    );
    scratch.write("loaded.yaml", "stress: eps + 0.001*I");
    assert_mentions(&scratch.run("check-law loaded.yaml --no-report", 1).out, &["FAIL  law-loaded: stress vanishes"]);
}

#[test]
fn a_mistake_in_a_law_is_pointed_at() {
    let scratch = Scratch::new();
    for (law, parts) in [
        ("parameters: {mu: {}}\nstress: 2*muu*eps", &["law.yaml:2:11", "did you mean `mu`", "^"][..]),
        ("stress: eps + tr(eps)", &["law.yaml:1:13", "scalar", "tensor"]),
        ("let:\n  a: b\n  b: a\nstress: a*eps", &["law.yaml:2:6", "cycle"]),
        ("parameters: {mu: {}}\nstress: mu*eps", &["needs a value for `mu`"]),
        ("parameters: {mu: {above: 0, default: -1}}\nstress: mu*eps", &["law.yaml:1:", "above 0"]),
    ] {
        scratch.write("law.yaml", law);
        assert_mentions(&scratch.run("check-law law.yaml --no-report", 2).err, parts);
    }
}

#[test]
fn a_law_whose_keys_were_sorted_reads_as_before() {
    let law = "let:\n  lambda: 2*mu*nu/(1 - 2*nu)\n  mu: E/(2*(1 + nu))\n\
               parameters: {E: {default: 7}, nu: {default: 0.3}}\nstress: 2*mu*eps + lambda*tr(eps)*I";
    let results = checked(law, "", 0);
    assert_close(fact(&results, "moduli.E"), 7.0, 1e-12);
    assert_close(fact(&results, "moduli.nu"), 0.3, 1e-12);
}
