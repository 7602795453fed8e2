//! Contact between crack faces, with and without Coulomb friction.

mod floating_bodies;
mod mistakes;
mod shapes;

use serde_json::{Value, json};

use crate::support::{
    Scratch, assert_agrees, assert_close, assert_mentions, benchmark, independently_solved, number, project, solved,
};

/// A square with a crack from its right side to its centre.
fn slit(contact: &str, boundary: &str) -> String {
    format!(
        "material: {{law: density-dependent, parameters: {{E: 1e8, nu: 0.15, beta: 100}}}}
mesh: {{rectangle: {{size: [1, 1], cells: [16, 16]}}, cracks: [{{from: [1, 0.5], to: [0.5, 0.5], name: crack}}]}}
{contact}
boundary: {{{boundary}}}
probes: {{p: [1, 1]}}
"
    )
}

fn column(crack: &Value, name: &str) -> Vec<f64> {
    crack[name].as_array().unwrap().iter().map(|value| value.as_f64().unwrap()).collect()
}

fn states(crack: &Value) -> Vec<&str> {
    crack["parts"].as_array().unwrap().iter().map(|part| part["state"].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_same_corner(first: &Value, second: &Value) {
    for path in ["/probes/p/ux", "/probes/p/uy"] {
        assert_close(number(first, path), number(second, path), 1e-6);
    }
}

#[test]
fn the_papers_examples_agree_with_an_independent_code() {
    for example in [3, 4] {
        for beta in ["-200", "+0", "+200"] {
            let problem = independently_solved(&format!("contact-example-{example}-beta{beta}"));
            let run = assert_agrees(&problem);
            assert_close(number(&run, "/contact/0/normal_force"), number(&problem, "/contact_force"), 1e-5);
            // The first node is the tip.
            let closed = run["contact"][0]["state"].as_array().unwrap()[1..].iter().filter(|state| *state != "open");
            assert_eq!(problem["closed_pairs"], format!("{} of 64", closed.count()));
            assert!(!run["warnings"].to_string().contains("overlap"));
        }
    }
}

#[test]
fn contact_does_not_change_an_open_crack() {
    let pulled = "bottom: {ux: 0, uy: 0}, top: {traction: [1e3, 1e4]}";
    let [with, without] = ["contact: {friction: 0.5}", ""].map(|contact| solved(&slit(contact, pulled), ""));
    assert_same_corner(&with, &without);
    assert_close(number(&with, "/tips/0/K_I"), number(&without, "/tips/0/K_I"), 1e-6);
    assert_eq!(states(&with["contact"][0]), ["open"]);
}

#[test]
fn a_sticking_crack_gives_the_uncracked_solution() {
    let cracked = slit("contact: {friction: 0.8}", "bottom: {ux: 0, uy: 0}, top: {traction: [1e3, -1e4]}");
    let whole = cracked
        .replace("contact: {friction: 0.8}", "")
        .replace("cracks: [{from: [1, 0.5], to: [0.5, 0.5], name: crack}]", "");
    let [cracked, whole] = [cracked, whole].map(|case| solved(&case, ""));
    assert_same_corner(&cracked, &whole);
    assert_eq!(states(&cracked["contact"][0]), ["sticking"]);
    // An open crack would have K of about 3e4.
    assert!(
        number(&cracked, "/tips/0/K_I").hypot(number(&cracked, "/tips/0/K_II")) < 200.0,
        "{}",
        cracked["tips"][0]["rings"]
    );
}

#[test]
fn fluid_pressure_unloads_a_closed_crack_and_then_opens_it() {
    let under = |fluid: f64| {
        let boundary = format!("bottom: {{uy: 0}}, top: {{pressure: 1e4}}, crack: {{pressure: {fluid}}}");
        solved(&slit("contact: {friction: 0}", &boundary).replace("beta: 100", "beta: 0"), "")
    };
    let closed = under(3e3);
    column(&closed["contact"][0], "pressure").into_iter().for_each(|pressure| assert_close(pressure, 7e3, 1e-6));
    assert!(number(&closed, "/tips/0/K_I").abs() < 10.0);
    assert_eq!(states(&under(1.1e4)["contact"][0]), ["open"]);
}

#[test]
fn a_half_model_presses_on_its_mirror_image() {
    let bent = "{traction: [0, SIGN*1e4*(4*(0.8 - x))]}";
    let whole = slit(
        "contact: {friction: 0.3}",
        &format!("top: {}, bottom: {}", bent.replace("SIGN", "1"), bent.replace("SIGN", "-1")),
    );
    let half = slit("contact: {friction: 0.3}", &format!("top: {}, bottom: {{uy: 0.001}}", bent.replace("SIGN", "1")))
        .replace("[1, 1], cells: [16, 16]", "[1, 0.5], cells: [16, 8]")
        .replace(", 0.5], to: [0.5, 0.5]", ", 0], to: [0.5, 0]")
        .replace("p: [1, 1]", "p: [1, 0.5]");
    let [whole, half] = [whole, half].map(|case| solved(&case, ""));
    assert_eq!(states(&half["contact"][0]), ["open", "sticking"]);
    assert_close(number(&half, "/contact/0/normal_force"), number(&whole, "/contact/0/normal_force"), 1e-6);
    assert_close(number(&half, "/contact/0/gap/2"), number(&whole, "/contact/0/gap/2"), 1e-6);
    assert_close(number(&half, "/tips/0/K_I"), number(&whole, "/tips/0/K_I"), 1e-6);
}

#[test]
fn the_units_change_nothing() {
    let case = slit("contact: {friction: 0.3}", "bottom: {ux: 0, uy: 0}, top: {traction: [1e4, 1e4]}");
    let rescaled = case.replace("E: 1e8", "E: 1e-8").replace("1e4", "1e-12");
    assert_same_corner(&solved(&case, ""), &solved(&rescaled, ""));
}

#[test]
fn every_solver_and_law_gives_one_answer() {
    let case = slit("contact: {friction: 0.3}", "bottom: {ux: 0, uy: 0}, top: {traction: [1e4, 5e3]}");
    let own = "{law: density-dependent, parameters: {E: 1e8, nu: 0.15, beta: 100}}";
    for material in [
        own,
        "{law: bimodular, parameters: {E_t: 4e7, E_c: 1e8, nu: 0.15}, hypothesis: plane-stress}",
        "{law: linear-elastic, parameters: {E: 1e8*(1 + x), nu: 0.3}, \
         regions: {cap: {over: y - 0.5, parameters: {E: 1e11}}}}",
        "{law: linear-elastic, parameters: {E: 1e8, nu: 0.3}, regions: {cap: {over: y - 0.5, rigid: true}}}",
    ] {
        let case = case.replace(own, material);
        let usual = solved(&case, "");
        for solver in ["method: direct", "newton: stress"] {
            assert_same_corner(&usual, &solved(&format!("{case}solver: {{{solver}}}"), ""));
        }
    }
}

#[test]
#[ignore = "slow"]
fn multigrid_takes_about_as_many_steps_on_any_mesh() {
    for friction in [0.0, 0.4] {
        for cells in [64, 256] {
            let mut case = independently_solved("contact-example-4-beta+200")["case"].take();
            case["mesh"]["rectangle"]["cells"] = json!([cells, cells]);
            case["contact"]["friction"] = friction.into();
            let timing = solved(&case.to_string(), "")["timing"].take();
            assert_eq!(timing["linear_solver"], "multigrid");
            assert!(number(&timing, "/newton_steps") <= 8.0 && number(&timing, "/krylov_steps") <= 50.0, "{timing}");
        }
    }
}

#[test]
fn the_closed_crack_matches_its_golden_snapshot_and_has_its_figures() {
    let scratch = Scratch::new();
    scratch.write("shut-crack.yaml", benchmark("shut-crack"));
    scratch.write("golden/shut-crack.snap", std::fs::read(project("golden/bodies/shut-crack.snap")).unwrap());
    assert_mentions(&scratch.run("run shut-crack.yaml --golden golden --out out", 0).out, &["golden"]);
    let page = std::fs::read_to_string(scratch.path("out/shut-crack/index.html")).unwrap();
    assert_mentions(
        &page,
        &["The slip along the crack", "Open, sticking and sliding parts", "Certificates of contact"],
    );
}
