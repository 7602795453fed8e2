//! Ordinary cases that are hard for the solver.

use tipfield::{Condition, Hypothesis, Law, Problem, Rectangle, Settings, Solution, SolveError};

use super::{STRIP_K, strip};
use crate::gauntlet::work::{self, Work};
use crate::support::{Scratch, assert_close, assert_mentions, number, solved};

/// The paper's plate in tension, graded toward its tip.
fn graded_plate(cells: usize, power: f64, beta: f64) -> (Result<Solution, SolveError>, Work) {
    let mesh = Rectangle::new([1.0; 2], [cells; 2]).graded([0.5; 2], power).mesh().unwrap();
    let law = Law::shipped("density-dependent").unwrap();
    let material = law.material(&[("E", 1e8), ("nu", 0.15), ("beta", beta)], Hypothesis::PlaneStrain).unwrap();
    let problem = Problem::new(mesh.cut([1.0, 0.5], [0.5; 2]).unwrap(), material)
        .with("bottom", Condition::ux(0.0))
        .with("bottom", Condition::uy(0.0))
        .with("top", Condition::traction(0.0, 1e4));
    work::solve(&problem, &Settings::default())
}

#[test]
fn a_tip_that_has_lost_ellipticity_is_solved_in_few_steps() {
    let k = |solution: &Solution| solution.tips()[0].intensity().unwrap().k1;
    let elliptic = graded_plate(128, 1.8, 200.0).0.unwrap();
    for cells in [64, 128] {
        let (solution, work) = graded_plate(cells, 3.0, 200.0);
        let solution = solution.unwrap();
        assert!(solution.margin("d").unwrap() < 0.2);
        assert!(work.newton_steps <= 40 && work.factorisations <= 4, "{work:?}");
        // The unstable zone is too small to change K.
        assert_close(k(&solution), k(&elliptic), 3e-3);
    }
}

#[test]
fn a_tip_that_runs_into_the_pole_is_reported_after_little_work() {
    let (outcome, work) = graded_plate(64, 4.0, 200.0);
    let Err(SolveError::NoSolution(failure)) = outcome else { panic!("{outcome:?}") };
    assert_mentions(&failure.to_string(), &["unstable in the cells around (0.", "ellipticity", "less graded mesh"]);
    assert!(!failure.is_limit && work.newton_steps <= 150 && work.factorisations <= 50, "{work:?}");
}

/// A bar whose upper half is `contrast` times as stiff, with ν = 0 and cells up to 500 times as long as they are wide.
/// Its base is turned, so the stiff half moves far, and the stress is T22 = 1 everywhere.
fn bar_with_stiff_half(contrast: f64) -> String {
    format!(
        "material:
  law: linear-elastic
  parameters: {{E: 1000, nu: 0}}
  regions: {{stiff: {{over: y - 1, parameters: {{E: {contrast:e}*E}}}}}}
mesh: {{rectangle: {{size: [1, 2], cells: [16, 8], grading: {{toward: [0.5, 1], power: 3}}}}, order: 2}}
boundary: {{bottom: {{ux: 0, uy: 0.003*x}}, top: {{traction: [0, 1]}}}}
probes: {{p: [0.3, 1.7]}}
"
    )
}

#[test]
fn the_stress_in_a_region_that_is_a_billion_times_stiffer_is_right() {
    for contrast in [1e3, 1e6, 1e9] {
        let run = solved(&bar_with_stiff_half(contrast), "");
        for key in ["/extrema/T22/min", "/extrema/T22/max", "/probes/p/T22"] {
            assert_close(number(&run, key), 1.0, 1e-4);
        }
        assert!(number(&run, "/timing/newton_steps") <= 4.0);
    }
}

#[test]
fn a_contrast_that_round_off_error_defeats_is_named() {
    let results = Scratch::with(bar_with_stiff_half(1e15)).results("run plate.yaml", 1);
    assert_mentions(results["runs"][0]["reason"].as_str().unwrap(), &["1.0e15 times as stiff", "`rigid`"]);
}

#[test]
fn a_stiff_end_of_a_cracked_strip_leaves_its_k_unchanged() {
    let region = ", regions: {end: {over: y - 5, parameters: {E: 1e9*E}}}}\nmesh";
    let run = solved(&strip(0.3, "quadrilateral", 2, "displacement").replacen("}\nmesh", region, 1), "");
    assert_close(number(&run, "/tips/0/K_I"), STRIP_K, 5e-3);
    assert!(number(&run, "/timing/newton_steps") <= 4.0);
}

#[test]
fn a_crack_that_slides_beside_a_stiff_region_has_the_k_that_a_smaller_contrast_approaches() {
    let k = |contrast: f64| {
        let case = format!(
            "material:
  law: density-dependent
  parameters: {{E: 1e8, nu: 0.15, beta: 100}}
  regions: {{stiff: {{over: y - 0.75, parameters: {{E: {contrast:e}*E}}}}}}
mesh: {{rectangle: {{size: [1, 1], cells: [32, 32]}}, cracks: [{{from: [1, 0.5], to: [0.5, 0.5]}}]}}
boundary: {{bottom: {{ux: 0, uy: 0}}, top: {{traction: [8e3, -1e4]}}}}
contact: {{friction: 0.3}}
"
        );
        number(&solved(&case, ""), "/tips/0/K_II")
    };
    assert!(k(1e5).abs() > 100.0);
    assert_close(k(1e9), k(1e5), 1e-3);
}

#[test]
fn a_nearly_incompressible_body_tries_multigrid_only_on_a_coarser_mesh() {
    let run = solved(&strip(0.4999, "quadrilateral", 2, "mixed").replace("[24, 48]", "[48, 96]"), "");
    assert_close(number(&run, "/tips/0/K_I"), STRIP_K, 5e-3);
    assert!(run["timing"]["linear_solver"] == "cholesky" && number(&run, "/timing/krylov_steps") <= 6.0);
}

#[test]
fn each_of_many_cracks_has_the_k_of_a_periodic_row() {
    const CRACKS: usize = 12;
    let crack = |index: usize| format!("{{from: [{index}.25, 2], to: [{index}.75, 2]}}");
    let run = solved(
        &format!(
            "material: {{law: linear-elastic, parameters: {{E: 1000, nu: 0.3}}}}
mesh: {{rectangle: {{size: [{CRACKS}, 4], cells: [{}, 64]}}, order: 2, cracks: [{}]}}
boundary: {{left: {{ux: 0}}, right: {{ux: 0}}, bottom: {{uy: 0}}, top: {{traction: [0, 1]}}}}
",
            16 * CRACKS,
            Vec::from_iter((0..CRACKS).map(crack)).join(", ")
        ),
        "",
    );
    // Westergaard's K = √(W tan(πa/W)) is 1 for the spacing W = 1 and the half-length a = 1/4.
    let k = |tip: usize| number(&run, &format!("/tips/{tip}/K_I"));
    assert_close(k(1), 1.0, 0.03);
    // The tips next to the sides have smaller rings than the others.
    (2..2 * CRACKS - 1).for_each(|tip| assert_close(k(tip), k(1), 1e-6));
}
