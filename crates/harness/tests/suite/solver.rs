//! Newton's method and the linear solvers, in hard cases.

use tipfield_algebra::Strategy;
use tipfield_fem::Profile;
use tipfield_mesh::Block;
use tipfield_solver::{BoundaryCondition, Method, Problem, ProblemError, Settings, Solution, SolveError};

use crate::support::{
    PLATE, Scratch, assert_close, assert_mentions, clamped, number, porous, runs, slit_square, solved,
};

/// Solves by both methods, which must agree, and returns the iterative solution.
fn solve_by_both_methods(problem: &Problem) -> Solution {
    let [auto, direct] =
        [Method::Auto, Method::Direct].map(|method| problem.solve(&Settings::default().with_method(method)).unwrap());
    let [ours, theirs] = [&auto, &direct].map(|solution| solution.displacements().as_flattened());
    let largest = theirs.iter().fold(0.0, |largest, u| u.abs().max(largest));
    assert!(ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 1e-7 * largest));
    auto
}

#[test]
fn the_fast_path_agrees_with_direct_newton() {
    let graded = |cells, power| {
        let whole = Block::new([1.0; 2], cells).graded([0.5, 0.5, 0.0], [power; 3]).mesh().unwrap();
        whole.cut([1.0, 0.5, 0.0], [0.5, 0.5, 0.0]).unwrap()
    };
    let stretched = Block::new([1.0; 2], [8, 400]).mesh().unwrap();
    let triangles = Block::new([1.0; 2], [21, 17]).simplices().mesh().unwrap().raised().unwrap();
    for (mesh, beta, strategy) in [
        (slit_square(64), 200.0, Strategy::Multigrid),
        (graded([30, 34], 1.5), 5.0, Strategy::Multigrid),
        (graded([30, 34], 3.0), 5.0, Strategy::Cholesky),
        (graded([46, 50], 3.0), 5.0, Strategy::Aggregation),
        (stretched, -100.0, Strategy::Multigrid),
        (triangles, 100.0, Strategy::Multigrid),
    ] {
        let solution = solve_by_both_methods(&clamped(mesh, porous(1e8, 0.15, beta), [1e4, 0.0]));
        assert_eq!(solution.statistics().strategy, strategy, "{:?}", solution.mesh());
    }
}

#[test]
fn a_stagnating_iteration_falls_back_automatically() {
    let nearly_incompressible = solve_by_both_methods(&clamped(slit_square(64), porous(1e8, 0.499, 50.0), [1e4, 1e4]));
    assert!(nearly_incompressible.statistics().strategy > Strategy::Multigrid);
    assert!(
        solve_by_both_methods(&clamped(slit_square(32), porous(1e8, 0.15, 200.0), [4e4, 0.0])).margin("d").unwrap()
            < 0.1
    );
    // Where ellipticity is lost, the symmetric part of the Jacobian is indefinite, so only LU factorisation can be
    // used.
    let overloaded =
        clamped(slit_square(16), porous(1e8, 0.15, 200.0), [0.0, 1.3e5]).solve(&Settings::default()).unwrap();
    assert_eq!(overloaded.statistics().strategy, Strategy::Lu);
    assert_close(overloaded.reactions()[0].1[1], -1.3e5, 1e-7);
}

#[test]
fn answers_do_not_depend_on_the_thread_count() {
    let by_multigrid = PLATE.replace("[8, 8]", "[128, 128]");
    let by_lu = PLATE.replace("[8, 8]", "[64, 64]") + "solver: {method: direct}";
    for scratch in [by_multigrid, by_lu].map(Scratch::with) {
        assert_eq!(
            runs(&scratch.results("run plate.yaml --threads 1", 0)),
            runs(&scratch.results("run plate.yaml --threads 3", 0))
        );
    }
}

#[test]
fn a_load_past_the_limit_fails_cleanly_and_the_sweep_goes_on() {
    let case = PLATE
        .replace("  cracks:\n    - {from: [1, 0.5], to: [0.5, 0.5]}\n", "")
        .replace("ux: 0, ", "")
        .replace("1e4", "1e6");
    let results = Scratch::with(case + "sweep: {beta: [200, 0]}").results("run plate.yaml", 1);
    let [failed, solved] = &runs(&results)[..] else { panic!() };
    assert_eq!((&failed["converged"], &solved["converged"]), (&false.into(), &true.into()));
    assert!(["extrema", "probes", "tips", "margins"].iter().all(|key| failed.get(key).is_none()));
    assert_mentions(failed["reason"].as_str().unwrap(), &["% of the load", "at ("]);
    assert_close(failed["load_reached"].as_f64().unwrap(), 0.621118, 0.01);
}

#[test]
fn a_prescribed_displacement_near_the_pole_is_reached() {
    // Uniaxial strain of −0.00495 leaves d = 0.01.
    let mut problem = Problem::new(Block::new([1.0; 2], [24; 2]).mesh().unwrap(), porous(1e8, 0.15, 200.0));
    for (side, condition) in [
        ("left", BoundaryCondition::ux(0.0)),
        ("right", BoundaryCondition::ux(0.0)),
        ("bottom", BoundaryCondition::uy(0.0)),
        ("top", BoundaryCondition::uy(-0.00495)),
    ] {
        problem = problem.with(side, condition);
    }
    assert_close(solve_by_both_methods(&problem).margin("d").unwrap(), 0.01, 1e-6);
}

#[test]
fn an_unbalanced_load_names_its_rigid_body_mode() {
    let free = Problem::new(slit_square(4), porous(1e8, 0.15, 0.0));
    let bending = || BoundaryCondition::traction([0.0.into(), Profile::new(|point| point.at[0] - 0.5)]);
    for (problem, motion) in [
        (
            free.clone()
                .with("bottom", BoundaryCondition::uy(0.0))
                .with("top", BoundaryCondition::traction([1.0, 1e4])),
            "translation in x",
        ),
        (free.with("top", bending()), "rotation"),
    ] {
        let Err(SolveError::Problem(ProblemError::Unbalanced(message))) = problem.solve(&Settings::default()) else {
            panic!()
        };
        assert_mentions(&message, &[motion]);
    }
}

#[test]
fn each_connected_component_has_its_own_rigid_body_modes() {
    let mesh = Block::new([1.0; 2], [24; 2]).mesh().unwrap().cut([0.0, 0.5, 0.0], [1.0, 0.5, 0.0]).unwrap();
    let squeezed = Problem::new(mesh, porous(1e8, 0.15, 50.0))
        .with("left", BoundaryCondition::pressure(1e4))
        .with("right", BoundaryCondition::pressure(1e4));
    let solution = solve_by_both_methods(&squeezed);
    assert_eq!((solution.rigid_body_modes().len(), tipfield_fracture::tips(&solution).len()), (6, 0));
    for stress in solution.range("T11").unwrap() {
        assert_close(stress, -1e4, 1e-6);
    }
}

#[test]
fn an_output_named_as_a_column_of_a_line_leaves_that_column_alone() {
    let case = PLATE.replace("density-dependent\n  parameters: {E: 1e8, nu: 0.15, beta: -50}", "law.yaml");
    let run =
        solved(&(case + "lines: {l: {from: [0, 0.25], to: [1, 0.25]}}"), "stress: 1e8*eps\noutputs: {s: 7, r: 8}");
    let first = ["s", "output:s", "output:r"].map(|column| number(&run, &format!("/lines/l/{column}/0")));
    assert_eq!(first, [1.0 / 16.0, 7.0, 8.0]);
    assert_close(number(&run, "/lines/l/r/0"), 0.25f64.hypot(7.0 / 16.0), 1e-12);
}
