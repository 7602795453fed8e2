//! The stress intensity factor K is correct for any law and load, or the results say why no K is given.

use std::f64::consts::TAU;

use serde_json::Value;
use tipfield_fem::Profile;
use tipfield_mesh::Block;
use tipfield_results::Code;
use tipfield_solver::{BoundaryCondition, Problem, Settings};

use crate::support::{assert_close, assert_mentions, clamped, number, other_warning_codes, porous, solved};

const HOOKE: &str = "material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}}\n";
const OWN_LAW: &str = "material: {law: law.yaml}\n";
const SQUARE: &str = "\
mesh:
  rectangle: {size: [2, 2], cells: [16, 16], grading: {toward: [1, 1], power: 3}}
  cracks: [{from: [0, 1], to: [1, 1]}]
  order: 2
";

/// Williams' displacement for K_I = 1 about the point (1, 1).
pub fn mode_one() -> [String; 2] {
    ["cos", "sin"].map(|function| {
        let theta = "atan2(y - 1, x - 1)";
        format!(
            "\"(1 + nu)/E*(((x - 1)^2 + (y - 1)^2)/(4*pi^2))^0.25*{function}({theta}/2)*(3 - 4*nu - cos({theta}))\""
        )
    })
}

fn stretched(material: &str, law: &str, by: &str) -> Value {
    solved(&format!("{material}{SQUARE}boundary: {{bottom: {{uy: 0}}, top: {{uy: {by}}}}}"), law)
}

fn warnings(run: &Value) -> String {
    run.get("warnings").map(Value::to_string).unwrap_or_default()
}

#[test]
fn cooling_between_fixed_grips_is_the_same_as_stretching() {
    // In plane strain, an unconstrained plate would shrink by (1 + ν) θ.
    let thermal = "let: {e: eps + 1e-3*I}\nstress: 1000/1.3*(e + 0.75*tr(e)*I)";
    let cooled = stretched(OWN_LAW, thermal, "0");
    let pulled = stretched(HOOKE, "", "2*1.3e-3");
    for quantity in ["/tips/0/K_I", "/tips/0/J"] {
        assert_close(number(&cooled, quantity), number(&pulled, quantity), 1e-7);
    }
    let free = solved(&format!("{OWN_LAW}{SQUARE}boundary: {{bottom: {{uy: 0}}}}"), thermal);
    assert!(number(&free, "/tips/0/K_I").abs() < 1e-7);
    assert_eq!(warnings(&cooled) + &warnings(&free), "");
}

#[test]
fn a_nonlinear_law_takes_its_moduli_from_its_stress_free_state() {
    // With a Poisson's ratio of 0, the plate is free of stress at ε11 = ε22 = −0.01, where its modulus is 1000.
    let law = "let: {e: eps + 0.01*I}\nstress: 1000*e*exp(50*(tr(e) - 0.01))";
    let linear = HOOKE.replace("0.3", "0");
    let found = stretched(OWN_LAW, law, "-0.02 + 1e-6");
    let expected = stretched(&linear, "", "1e-6");
    assert_close(number(&found, "/tips/0/K_I"), number(&expected, "/tips/0/K_I"), 1e-3);
}

#[test]
fn a_law_with_no_single_modulus_gets_j_alone() {
    let bimodular =
        |compressive: &str| format!("stress: 800*dev(eps) + (200*max(tr(eps), 0) + {compressive}*min(tr(eps), 0))*I");
    let symmetric = stretched(OWN_LAW, &bimodular("200"), "2e-3");
    let asymmetric = stretched(OWN_LAW, &bimodular("1000"), "2e-3");
    assert!(number(&symmetric, "/tips/0/K_I") > 0.0);
    assert!(asymmetric["tips"][0].get("K_I").is_none());
    assert_mentions(
        &warnings(&asymmetric),
        &["no stress intensity factor can be computed at (1, 1)", "no unique modulus"],
    );
    assert_mentions(asymmetric["tips"][0]["withheld"].as_str().unwrap(), &["only the J-integral is given"]);
    // The crack opens, so little of the plate is compressed.
    assert_close(number(&asymmetric, "/tips/0/J"), number(&symmetric, "/tips/0/J"), 0.01);
}

#[test]
fn j_under_a_power_law_is_the_energy_release_rate() {
    // Between fixed grips, a power law of degree m stores the energy reaction × displacement / (m + 1).
    let at_length = |a: f64| {
        let mesh = SQUARE.replace("[1, 1]", &format!("[{a}, 1]")).replace("power: 3", "power: 2");
        let case =
            format!("{OWN_LAW}{mesh}boundary: {{bottom: {{uy: 0}}, top: {{uy: 1}}}}\nsolver: {{method: direct}}");
        solved(&case, "stress: norm(eps)^-0.3*eps")
    };
    let energy = |a: f64| number(&at_length(a), "/reactions/top/1") / 1.7;
    let run = at_length(1.0);
    assert_close(number(&run, "/tips/0/J"), (energy(0.98) - energy(1.02)) / 0.04, 3e-3);
    assert!(run["tips"][0].get("K_I").is_none());
}

#[test]
fn a_load_along_the_line_of_symmetry_counts() {
    let half = "mesh:\n  rectangle: {size: [1, 3], cells: [32, 32], grading: {toward: [0.5, 0], power: 3}}\n  \
                cracks: [{from: [0, 0], to: [0.5, 0]}]\n  order: 2\n";
    let run =
        solved(&format!("{HOOKE}{half}boundary: {{bottom: {{uy: 0, traction: [1, 0]}}, top: {{ux: 0, uy: 0}}}}"), "");
    let k = number(&run, "/tips/0/K_I");
    assert_close(k, number(&run, "/tips/0/K_from_opening/0"), 0.01);
    assert_close(k.abs(), number(&run, "/tips/0/K_from_J"), 3e-3);
    assert!(number(&run, "/tips/0/spread/K_I") < 1e-3 * k.abs());
}

#[test]
fn williams_field_works_as_a_condition_on_every_side() {
    let [ux, uy] = mode_one();
    let sides: String =
        ["left", "right", "top", "bottom"].map(|side| format!("  {side}: {{ux: {ux}, uy: {uy}}}\n")).concat();
    let run = solved(&format!("{HOOKE}{SQUARE}boundary:\n{sides}"), "");
    assert_close(number(&run, "/tips/0/K_I"), 1.0, 2e-3);
    assert_close(number(&run, "/tips/0/J"), 9.1e-4, 4e-3);
    assert!(number(&run, "/tips/0/K_II").abs() < 1e-8);
    assert_eq!(warnings(&run), "");
}

#[test]
fn a_load_that_jumps_across_a_crack_reaches_each_face() {
    let named = SQUARE.replace("to: [1, 1]", "to: [1, 1], name: crack");
    let k = |load: &str| {
        number(
            &solved(&format!("{HOOKE}{named}boundary: {{right: {{ux: 0, uy: 0}}, crack: {load}}}"), ""),
            "/tips/0/K_I",
        )
    };
    assert_close(k("{traction: [0, sign(y - 1)]}"), k("{pressure: 1}"), 1e-7);
}

#[test]
fn a_large_rigid_rotation_does_not_change_k() {
    let mesh = Block::new([1.0; 2], [12; 2]).mesh().unwrap().cut([1.0, 0.5, 0.0], [0.5, 0.5, 0.0]).unwrap();
    let unrotated = clamped(mesh.clone(), porous(1e8, 0.15, 0.0), [0.0, 10.0]);
    let rotated = Problem::new(mesh, porous(1e8, 0.15, 0.0))
        .with("bottom", BoundaryCondition::ux(0.0))
        .with("bottom", BoundaryCondition::uy(Profile::new(|point| 0.01 * point.at[0])))
        .with("top", BoundaryCondition::traction([0.0, 10.0]));
    let [unrotated, rotated] = [unrotated, rotated]
        .map(|problem| tipfield_fracture::tips(&problem.solve(&Settings::default()).unwrap()).remove(0));
    let [expected, found] = [unrotated, rotated].map(|tip| tip.intensity().unwrap());
    assert!((found.k1 - expected.k1).hypot(found.k2 - expected.k2) < 1e-3 * expected.k1, "{found:?} {expected:?}");
}

#[test]
fn k_that_disagrees_with_the_opening_gives_a_warning() {
    // Linear cells lock at ν = 0.499, and give 2.4 where Tada's formula gives 3.54.
    let strip = "mesh:\n  rectangle: {size: [1, 6], cells: [24, 48], grading: {toward: [0.5, 3], power: 3}}\n  \
                 cracks: [{from: [0, 3], to: [0.5, 3]}]\n\
                 boundary: {bottom: {traction: [0, -1]}, top: {traction: [0, 1]}}";
    assert!(other_warning_codes(&solved(&format!("{HOOKE}{strip}"), "")).is_empty());
    let locked = solved(&format!("{}{strip}", HOOKE.replace("0.3", "0.499")), "");
    assert_mentions(&warnings(&locked), &["the stress intensity factor at (0.5, 3) may be inaccurate", "opening"]);
}

#[test]
fn k_that_disagrees_with_j_gives_a_warning() {
    // This displacement has the correct form near the tip but is not in equilibrium, so K and J cannot agree.
    let mesh = Block::new([2.0; 2], [16; 2])
        .graded([1.0, 1.0, 0.0], [3.0; 3])
        .mesh()
        .unwrap()
        .cut([0.0, 1.0, 0.0], [1.0, 1.0, 0.0])
        .unwrap();
    let problem = clamped(mesh.raised().unwrap(), porous(1000.0, 0.3, 0.0), [0.0, 1.0]);
    let right = problem.solve(&Settings::default()).unwrap();
    let skewed = right.displacements().iter().map(|&[ux, uy, uz]| [-ux, uy, uz]).collect();
    assert!(tipfield_fracture::tips(&right)[0].warnings.is_empty());
    let tips = tipfield_fracture::tips(&problem.with_given_displacement(skewed, &Settings::default()).unwrap());
    assert!(tips[0].warnings.iter().any(|warning| warning.code == Code::KDiffersFromJ));
}

#[test]
fn an_overlap_is_attributed_to_the_tip_that_closes() {
    let mesh =
        "mesh:\n  rectangle: {size: [8, 8], cells: [64, 64]}\n  cracks: [{from: [3, 4], to: [5, 4], name: crack}]\n";
    let run = solved(&format!("{HOOKE}{mesh}boundary: {{crack: {{pressure: x - 4}}}}"), "");
    assert_mentions(&warnings(&run), &["the crack at (3, 4) overlap"]);
    assert!(!warnings(&run).contains("(5, 4) overlap"));
    // A pressure p x on a crack in an infinite plate gives K_I = ± p √π / 2.
    assert_close(number(&run, "/tips/1/K_I"), (TAU / 8.0).sqrt(), 0.1);
}
