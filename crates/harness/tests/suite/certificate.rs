//! The certificate: a run passes only if its solution is in equilibrium and unique, and its constitutive law is stable.

use tipfield_laws::{Hypothesis, Law};
use tipfield_mesh::geometry::in_plane;
use tipfield_mesh::{Block, Cell, Mesh, Shape};
use tipfield_solver::{BoundaryCondition, Method, Problem, Settings, SolveError};

use crate::support::{PLATE, Scratch, assert_close, assert_mentions, clamped, number, porous, slit_square, solved};

/// A law whose stress has a pole where the strain energy of Hooke's law reaches a bound.
const POLE: &str = "\
let:
  hooke: 100/1.3*(eps + 0.75*tr(eps)*I)
  d: 1 - ddot(hooke, eps)
positive: [d]
stress: hooke / sqrt(d)
";

fn graded_square(power: f64) -> Mesh {
    let rectangle = Block::new([1.0; 2], [16; 2]).graded([0.5, 0.5, 0.0], [power; 3]);
    rectangle.mesh().unwrap().cut([0.0, 0.5, 0.0], [0.5, 0.5, 0.0]).unwrap().raised().unwrap()
}

#[test]
fn a_large_tangent_near_a_pole_does_not_loosen_the_convergence_test() {
    let material = Law::parse("law.yaml", POLE).unwrap().material(&[], Hypothesis::PlaneStrain).unwrap();
    let problem = Problem::new(graded_square(3.0), material)
        .with("bottom", BoundaryCondition::uy(0.0))
        .with("top", BoundaryCondition::uy(0.02));
    let [auto, direct] =
        [Method::Auto, Method::Direct].map(|method| problem.solve(&Settings::default().with_method(method)).unwrap());
    let reaction = direct.reactions()[1].1[1];
    assert_close(auto.reactions()[0].1[1], -reaction, 1e-7);
    assert_close(auto.reactions()[1].1[1], reaction, 1e-7);
    assert_close(auto.range("T22").unwrap()[1], direct.range("T22").unwrap()[1], 1e-6);
    assert_close(reaction, 1.31791, 1e-5);
}

#[test]
fn a_slightly_wrong_displacement_fails_the_certificate() {
    let problem = clamped(graded_square(5.0), porous(1e8, 0.15, 0.0), [0.0, 1e4]);
    let right = problem.solve(&Settings::default()).unwrap();
    let failure = |change: &dyn Fn([f64; 3], [f64; 3]) -> [f64; 3]| {
        let u = right.mesh().nodes().iter().zip(right.displacements()).map(|(at, u)| change(*at, *u)).collect();
        problem.with_given_displacement(u, &Settings::default()).unwrap().certificate().failure()
    };
    assert_eq!(failure(&|_, u| u), None);
    assert_mentions(&failure(&|_, u| u.map(|u| 1.0001 * u)).unwrap(), &["not in equilibrium"]);
    assert_mentions(
        &failure(&|_, [x, y, z]| [x + 1e-7, y, z]).unwrap(),
        &["a prescribed displacement is not satisfied"],
    );
    assert_mentions(&failure(&|_, [x, _, z]| [x, f64::NAN, z]).unwrap(), &["not finite"]);

    let porous = problem
        .with_materials(|_, _| Ok::<_, ()>(tipfield_fem::MaterialAssignment::Uniform(porous(1e8, 0.15, -1e3))))
        .unwrap();
    let outside = porous.with_given_displacement(right.displacements().to_vec(), &Settings::default()).unwrap();
    assert_mentions(&outside.certificate().failure().unwrap(), &["outside the law's domain"]);
}

#[test]
fn an_error_in_the_smallest_cells_is_seen_though_the_norm_hides_it() {
    let rectangle = Block::new([1.0; 2], [60; 2]).graded([0.5, 0.5, 0.0], [5.0; 3]);
    let problem = clamped(rectangle.mesh().unwrap(), porous(1e8, 0.15, 0.0), [0.0, 1e4]);
    let right = problem.solve(&Settings::default()).unwrap();
    let mut u = right.displacements().to_vec();
    // The cells at the centre are 2e-8 wide and have a strain of 1e-4, so this perturbation changes their stress by 5%.
    u[right.mesh().nodes().iter().position(|at| *at == [0.5, 0.5, 0.0]).unwrap()][1] += 1e-13;
    let certificate = *problem.with_given_displacement(u, &Settings::default()).unwrap().certificate();
    assert!(certificate.equilibrium.unwrap().residual < 1e-5);
    assert_mentions(&certificate.failure().unwrap(), &["the node at (0.5, 0.5) has a residual force"]);
}

#[test]
fn a_loose_tolerance_still_gives_the_solution() {
    let tight = solved(PLATE, "");
    let loose = Scratch::with(PLATE.to_owned() + "solver: {tolerance: 0.5}").results("run plate.yaml", 0);
    assert_mentions(&loose["warnings"].to_string(), &["tolerance is reduced to 1e-6"]);
    assert_close(number(&loose, "/runs/0/extrema/T22/max"), number(&tight, "/extrema/T22/max"), 1e-5);
    assert_eq!(tight["certificate"]["passed"], true);
    assert!(number(&tight, "/certificate/out_of_balance") < 1e-8);
}

#[test]
fn a_rigid_translation_with_no_forces_is_certified() {
    for cells in [4, 64] {
        let problem = Problem::new(slit_square(cells), porous(1e8, 0.15, 200.0))
            .with("bottom", BoundaryCondition::ux(0.3))
            .with("bottom", BoundaryCondition::uy(-1e-3));
        let moved = problem.solve(&Settings::default()).unwrap().at([0.0, 1.0, 0.0]).unwrap().displacement;
        assert_close(moved[0], 0.3, 1e-10);
        assert_close(moved[1], -1e-3, 1e-7);
    }
}

#[test]
fn a_slender_beam_is_certified_in_spite_of_rounding() {
    let mesh = Block::new([500.0, 1.0], [250, 2]).mesh().unwrap().raised().unwrap();
    let problem = Problem::new(mesh, porous(1.0, 0.0, 0.0))
        .with("left", BoundaryCondition::ux(0.0))
        .with("left", BoundaryCondition::uy(0.0))
        .with("right", BoundaryCondition::traction([0.0, 1.0]));
    let end = problem.solve(&Settings::default()).unwrap().at([500.0, 0.5, 0.0]).unwrap().displacement;
    assert_close(end[1], 4.0 * 500f64.powi(3), 1e-4);
}

/// The run of a case that must fail. Its law is the formula `stress`, with no parameters.
fn refused(stress: &str, material: &str, rest: &str) -> serde_json::Value {
    let mesh = "mesh: {rectangle: {size: [1, 1], cells: [4, 4]}}";
    let scratch = Scratch::with(format!("material: {{law: law.yaml{material}}}\n{mesh}\n{rest}"));
    scratch.write("law.yaml", format!("stress: {stress}"));
    let run = scratch.results("run plate.yaml", 1)["runs"][0].take();
    assert!(run["converged"] == false && run.get("extrema").is_none());
    run
}

#[test]
fn a_law_that_is_unstable_in_its_stress_free_state_is_refused() {
    let pulled = "boundary: {bottom: {ux: 0, uy: 0}, top: {traction: [0, 1e-3]}}";
    for stress in ["2*eps - 3*tr(eps)*I", "-eps"] {
        let run = refused(stress, "", pulled);
        assert_mentions(run["reason"].as_str().unwrap(), &["unstable in its stress-free state", "not elliptic"]);
        assert!(number(&run, "/ellipticity/margin") < 0.0);
    }
    // Condensation to plane stress makes this unstable law stable in the plane.
    let run = refused("2*eps - 3*tr(eps)*I", ", hypothesis: plane-stress", pulled);
    assert_mentions(run["reason"].as_str().unwrap(), &["unstable in its stress-free state"]);
}

#[test]
fn a_solution_that_is_not_unique_is_refused() {
    let squeezed = "boundary: {bottom: {uy: 0}, left: {ux: 0}, top: {pressure: 1e-3}, right: {pressure: 1e-3}}\n";
    let stretched = "boundary: {bottom: {uy: 0}, left: {ux: 0}, top: {uy: 0.1}, right: {ux: 0.1}}\n";
    for (stress, rest) in [
        ("tr(eps)*I", squeezed.to_owned()),
        ("tr(eps)*I", squeezed.to_owned() + "solver: {method: direct}"),
        // This law is stiff at zero strain. After yield it has no stiffness in the direction of the strain.
        ("eps*min(1, 1e-3/norm(eps))", stretched.replace(", right: {ux: 0.1}", "")),
        // One Gauss point leaves hourglass modes.
        ("eps", "boundary: {top: {pressure: 1}, bottom: {pressure: 1}}\nsolver: {gauss: 1}".to_owned()),
    ] {
        assert_mentions(refused(stress, "", &rest)["reason"].as_str().unwrap(), &["not unique"]);
    }
}

#[test]
fn parts_that_can_rotate_about_a_shared_node_are_refused() {
    let nodes = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [2.1, 1.0], [2.0, 2.3], [1.0, 2.0]];
    let cells = [[0, 1, 2, 3], [2, 4, 5, 6]].map(|corners| Cell::new(Shape::Quad4, corners)).to_vec();
    let problem = Problem::new(Mesh::from_cells(nodes.map(in_plane).into(), cells).unwrap(), porous(1.0, 0.3, 0.0));
    let result = problem
        .with_condition_on(tipfield_solver::ConditionTarget::Boundary, BoundaryCondition::pressure(1e-3))
        .solve(&Settings::default());
    assert!(matches!(&result, Err(SolveError::Uncertified(failure)) if failure.contains("not unique")), "{result:?}");
}

#[test]
fn a_state_past_the_peak_stress_gives_a_warning_of_non_uniqueness() {
    let case = "material: {law: law.yaml}\nmesh: {rectangle: {size: [1, 1], cells: [1, 1]}}\n\
                boundary: {bottom: {uy: 0}, left: {ux: 0}, top: {uy: 0.6}, right: {ux: 0.6}}";
    assert_mentions(&solved(case, "stress: eps*exp(-tr(eps))")["warnings"].to_string(), &["may not be unique"]);
}
