//! The exponents of the singularities at crack tips and notches, compared with theory.

use std::f64::consts::PI;
use std::fmt::Write;

use serde_json::Value;

use super::cracked;
use crate::support::{Scratch, number, project, runs, solved};

/// Hooke's law with ν = 0.3.
const HOOKE: &str = "stress: 2*eps + 1.5*tr(eps)*I";

fn graded(case: &str, power: u32) -> String {
    case.replace("]}, cracks", &format!("], grading: {{toward: [0.5, 0.5], power: {power}}}}}, cracks"))
}

/// Asserts that the exponent is within its own error bar of `expected`, and that the error bar is less than `widest`.
#[track_caller]
fn assert_exponent(run: &Value, field: &str, expected: f64, widest: f64) {
    let [found, error_bar] =
        ["exponent", "error_bar"].map(|key| number(run, &format!("/singularities/0/{field}/{key}")));
    assert!(
        (found - expected).abs() <= error_bar && error_bar < widest,
        "{field}: {found} ± {error_bar} for {expected}"
    );
}

#[test]
fn hookes_law_has_williams_field() {
    let symmetric = cracked(40, 1.0).replace("{uy: 0}", "{traction: [0, -1]}");
    let run = solved(&graded(&symmetric, 5).replace("}]}", "}], order: 2}"), HOOKE);
    assert_exponent(&run, "stress", -0.5, 0.05);
    assert_exponent(&run, "strain", -0.5, 0.05);

    // In mode I the principal stresses go as cos(θ/2) (1 ± sin(θ/2)), and T33 as 2ν cos(θ/2).
    let column = |path: &str| -> Vec<f64> { serde_json::from_value(run.pointer(path).unwrap().clone()).unwrap() };
    let norm = |theta: f64| (theta / 2.0).cos() * (2.0 + 2.0 * (theta / 2.0).sin().powi(2) + 0.36).sqrt();
    let expected: Vec<f64> =
        column("/singularities/0/theta").into_iter().map(|theta| norm(theta.to_radians())).collect();
    let mean_square = expected.iter().map(|norm| norm * norm).sum::<f64>() / expected.len() as f64;
    for (found, expected) in column("/singularities/0/stress/share_by_theta").into_iter().zip(expected) {
        assert!((found - expected / mean_square.sqrt()).abs() < 0.06, "{found}");
    }
}

#[test]
fn a_uniform_mesh_gives_a_wider_error_bar_and_a_coarse_one_gives_no_exponent() {
    assert_exponent(&solved(&cracked(128, 1.0), HOOKE), "stress", -0.5, 0.2);
    let coarse = &solved(&cracked(8, 1.0), HOOKE)["singularities"][0];
    assert!(coarse.get("stress").is_none() && coarse["withheld"].as_str().unwrap().contains("too coarse"));
}

#[test]
#[ignore = "slow"]
fn power_law_hardening_has_the_exponents_of_hutchinson_rice_and_rosengren() {
    let case = std::fs::read(project("cases/benchmarks/tip-power-law-hardening.yaml")).unwrap();
    for run in runs(&Scratch::with(case).results("run plate.yaml", 0)) {
        assert_exponent(&run, "stress", -1.0 / (number(&run, "/parameters/n") + 1.0), 0.06);
    }
}

#[test]
#[ignore = "slow"]
fn a_limited_strain_is_bounded_while_its_stress_is_not() {
    let run = solved(&graded(&cracked(64, 0.4), 2), "relation: eps - T/(1 + norm(T))");
    assert_exponent(&run, "strain", 0.0, 0.15);
    assert!(number(&run, "/singularities/0/stress/exponent") < -0.4);
}

/// An L-shaped mesh: the square from −1 to 1 without its lower right quarter, graded toward the origin. The ends of its
/// two arms are the boundary sets `foot` and `hand`.
fn l_shape(cells: i32) -> String {
    let node = |i: i32, j: i32| (i + cells) * (2 * cells + 1) + j + cells + 1;
    let coordinate = |i: i32| (f64::from(i) / f64::from(cells)).powi(5);
    let mut nodes = Vec::new();
    let mut elements = Vec::new();
    for i in -cells..=cells {
        for j in -cells..=cells {
            nodes.push(format!("{} {:e} {:e} 0", node(i, j), coordinate(i), coordinate(j)));
            if i < cells && j < cells && (i < 0 || j >= 0) {
                let corners = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
                elements.push(format!("3 2 3 3 {}", corners.map(|node| node.to_string()).join(" ")));
            }
        }
    }
    for k in 0..cells {
        elements.push(format!("1 2 1 1 {} {}", node(-k, -cells), node(-k - 1, -cells)));
        elements.push(format!("1 2 2 2 {} {}", node(cells, k), node(cells, k + 1)));
    }
    let mut text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n".to_owned();
    text += "$PhysicalNames\n2\n1 1 \"foot\"\n1 2 \"hand\"\n$EndPhysicalNames\n";
    write!(text, "$Nodes\n{}\n{}\n$EndNodes\n$Elements\n{}\n", nodes.len(), nodes.join("\n"), elements.len()).unwrap();
    for (index, element) in elements.iter().enumerate() {
        writeln!(text, "{} {element}", index + 1).unwrap();
    }
    text + "$EndElements\n"
}

#[test]
fn a_right_angled_notch_has_williams_exponent() {
    // λ is the smallest root of sin 2αλ + λ sin 2α = 0, where 2α is the interior angle of the body (Williams, 1952).
    let angle = 1.5 * PI;
    let lambda = (0..50).fold(0.5, |lambda: f64, _| (PI - (-lambda * angle.sin()).asin()) / angle);
    let scratch = Scratch::with(
        "material: {law: linear-elastic, parameters: {E: 1, nu: 0.3}}\nmesh: {file: l.msh, order: 2}\n\
         boundary: {foot: {ux: 0, uy: 0}, hand: {traction: [0, 1]}}",
    );
    scratch.write("l.msh", l_shape(20));
    let run = runs(&scratch.results("run plate.yaml", 0)).remove(0);
    assert!((number(&run, "/singularities/0/angle") - 270.0).abs() < 1e-6 && (lambda - 0.5445).abs() < 1e-4);
    assert_exponent(&run, "stress", lambda - 1.0, 0.03);
}
