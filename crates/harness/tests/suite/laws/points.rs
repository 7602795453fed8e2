//! Constitutive laws are compared with the stress-strain points that their files state.

use serde_json::Value;
use tipfield_laws::{Hypothesis, Law, Tensor};

use super::{check, checked, failures, notes};
use crate::support::{Scratch, assert_mentions, project, shipped_laws};

fn text_of(file: &str) -> String {
    std::fs::read_to_string(project(file)).unwrap()
}

fn stated(results: &Value) -> Vec<&Value> {
    results["checks"].as_array().unwrap().iter().filter(|check| check["kind"] == "stated-point").collect()
}

#[test]
fn shipped_laws_and_templates_match_their_points() {
    let templates = ["crates/harness/templates/law.yaml", "crates/harness/templates/implicit-law.yaml"]
        .map(|file| checked(&text_of(file), "", 0));
    let lines = Scratch::new().run("verify --only laws --json --no-report", 0).out;
    let shipped: Vec<Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(shipped.len(), Law::shipped_names().count());
    for results in templates.iter().chain(&shipped) {
        assert!(!stated(results).is_empty(), "{}", results["case"]);
        assert!(!notes(results).contains("own text"), "{}", notes(results));
    }
}

#[test]
fn a_small_change_of_any_parameter_fails_some_point() {
    let templates = ["crates/harness/templates/law.yaml", "crates/harness/templates/implicit-law.yaml"]
        .map(|file| Law::parse(file, &text_of(file)).unwrap());
    for law in templates.into_iter().chain(shipped_laws()) {
        let definition = law.definition();
        for (changed, parameter) in definition.parameters.iter().enumerate() {
            let mut largest_error: f64 = 0.0;
            for point in &definition.points {
                let names = definition.parameters.iter().map(|parameter| parameter.name.as_str());
                let mut values: Vec<(&str, f64)> = names.zip(point.parameters.clone()).collect();
                values[changed].1 *= 1.001;
                let material = law.material(&values, Hypothesis::Solid).unwrap();
                let found = material.at(Tensor::from_slice(&point.strain)).unwrap().stress.components();
                for (found, stated) in found.into_iter().zip(&point.stress) {
                    largest_error = largest_error.max((found - stated).abs() / point.largest_stress());
                }
                assert_eq!(point.tolerance, None);
            }
            // The bound is ten times the tolerance of a stated point.
            assert!(largest_error > 1e-5, "{}: {}", law.name(), parameter.name);
        }
    }
}

#[test]
#[ignore = "slow"]
fn a_mistyped_law_fails_its_points_and_nothing_else() {
    for (law, right, wrong) in [
        ("density-dependent", "stress: (2*mu*eps", "stress: (mu*eps"),
        ("density-dependent", "d: 1 + beta", "d: 1 - beta"),
        ("density-dependent", "(1 - 2*nu))", "(1 - nu))"),
        ("linear-elastic", "2*mu*eps + lambda*", "2*lambda*eps + mu*"),
        ("clamped-density", "d_min), d_max)", "d_min), 2*d_max)"),
        ("strain-limiting", "norm(T)", "norm(dev(T))"),
        ("three-parameter", "- C2*d2*", "- C2*d1*"),
    ] {
        let text = text_of(&format!("crates/laws/files/{law}.yaml"));
        assert!(text.contains(right));
        let failed = failures(&checked(&text.replace(right, wrong), "", 1));
        assert!(failed.iter().all(|name| name.starts_with("stated point")), "{wrong}: {failed:?}");
    }
}

#[test]
fn a_point_keeps_its_own_parameters_and_tolerance() {
    let law = "parameters: {G: {example: 7}}\nstress: 2*G*eps\npoints:\n  \
               - {parameters: {G: 50}, strain: [0, 0, 0.01, 0.1], stress: [0, 0, 1, 10.04], source: A table}";
    assert_mentions(&check(&checked(law, "", 1), "stated point 1"), &["T21 is 10 and not 10.04", "[A table]"]);
    for (tolerance, code) in [("0.05", 0), ("0.03", 1), ("0.5%", 0), ("0.3%", 1)] {
        checked(&law.replace("source", &format!("tolerance: {tolerance}, source")), " --set G=3", code);
    }
}

#[test]
fn a_point_outside_the_domain_fails() {
    let law = "relation: eps - T/(1 + norm(T))\npoints: [{strain: [2, 0, 0, 0], stress: [1, 0, 0, 0], source: None}]";
    assert_mentions(&check(&checked(law, "", 1), "stated point 1"), &["outside its domain"]);
}

#[test]
fn parameters_that_no_point_checks_are_reported() {
    assert_mentions(&notes(&checked("stress: eps", "", 0)), &["checked only against its own text"]);
    let law = "parameters: {G: {default: 1}, beta: {default: 0}}\nstress: G*eps*exp(beta*tr(eps))\n\
               points: [{strain: [1, 0, 0, 0], stress: [1, 0, 0, 0], source: Hooke}]";
    let notes = notes(&checked(law, "", 0));
    assert!(notes.contains("No stated point depends on `beta`") && !notes.contains("`G`"), "{notes}");
}

#[test]
fn the_schema_holds_the_keys_of_a_point_and_of_a_parameter() {
    let scratch = Scratch::new();
    let schema: Value = serde_json::from_str(&scratch.run("schema law", 0).out).unwrap();
    for (entry, pointer) in [("points: [{zzz: 1}]", "/$defs/point"), ("parameters: {a: {zzz: 1}}", "/$defs/parameter")]
    {
        scratch.write("law.yaml", format!("stress: eps\n{entry}"));
        let message = scratch.run("check-law law.yaml", 2).err;
        let accepted: Vec<&str> = message.rsplit("hoose from").next().unwrap().split('`').skip(1).step_by(2).collect();
        let listed = schema.pointer(pointer).unwrap()["properties"].as_object().unwrap();
        assert_eq!(listed.keys().collect::<Vec<_>>(), accepted);
    }
}

#[test]
fn a_case_fails_if_its_law_misses_its_own_points() {
    let scratch = Scratch::new();
    let case = "material: {law: law.yaml, parameters: {E: 100, nu: 0.3}}\n\
                mesh: {rectangle: {size: [1, 1], cells: [2, 2]}}\nboundary: {bottom: {uy: 0}, top: {uy: 0.01}}";
    scratch.write("case.yaml", case);
    let hooke = text_of("crates/laws/files/linear-elastic.yaml");
    scratch.write("law.yaml", hooke.replace("2*mu*eps", "mu*eps"));
    assert_eq!(failures(&scratch.results("run case.yaml", 1)), ["stated point 1", "stated point 2"]);
    scratch.write("law.yaml", hooke.replace("2*mu*eps", "mu*2*eps"));
    assert_eq!(stated(&scratch.results("run case.yaml", 0)).len(), 2);
}
