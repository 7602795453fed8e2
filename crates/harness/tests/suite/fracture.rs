//! Tests of stress intensity factors, in addition to the benchmarks of the built-in suite.

use std::f64::consts::{PI, TAU};

use tipfield_fem::Profile;
use tipfield_mesh::Block;
use tipfield_mesh::geometry::xy;
use tipfield_solver::{BoundaryCondition, Problem, Settings};

use crate::support::{PLATE, Scratch, assert_close, assert_mentions, porous};

#[test]
fn williams_field_on_a_slanted_crack_gives_back_its_k() {
    let [k1, k2] = [3.0, -2.0];
    let mu = 1000.0 / 2.6;
    let kappa = 3.0 - 4.0 * 0.3;
    let u = move |axis: usize, [x, y]: [f64; 2]| {
        // The crack runs along the diagonal, and the nodes at its mouth lie on no Dirichlet boundary.
        let [along, across] = [x + y - 1.0, y - x].map(|offset| offset / 2f64.sqrt());
        let theta = across.atan2(along);
        let amplitude = (along.hypot(across) / TAU).sqrt() / (2.0 * mu);
        let (s, c) = (theta / 2.0).sin_cos();
        let cos = theta.cos();
        let u1 = k1 * c * (kappa - cos) + k2 * s * (kappa + 2.0 + cos);
        let u2 = k1 * s * (kappa - cos) - k2 * c * (kappa - 2.0 + cos);
        amplitude * [u1 - u2, u1 + u2][axis] / 2f64.sqrt()
    };
    let traction = move |normal: [f64; 2], axis: usize| {
        Profile::new(move |point| {
            let [x, y] = xy(point.at);
            let moved = |i: usize, j: usize, step: f64| u(i, [[x + step, y], [x, y + step]][j]);
            let gradient = |i: usize, j: usize| (moved(i, j, 1e-7) - moved(i, j, -1e-7)) / 2e-7;
            let lambda = 1000.0 * 0.3 / (1.3 * 0.4);
            (0..2)
                .map(|j| {
                    (mu * (gradient(axis, j) + gradient(j, axis))
                        + f64::from(axis == j) * lambda * (gradient(0, 0) + gradient(1, 1)))
                        * normal[j]
                })
                .sum()
        })
    };
    let mesh = Block::new([1.0; 2], [24; 2])
        .simplices()
        .graded([0.5, 0.5, 0.0], [3.0; 3])
        .mesh()
        .unwrap()
        .cut([0.0, 0.0, 0.0], [0.5, 0.5, 0.0])
        .unwrap();
    let mut problem = Problem::new(mesh.raised().unwrap(), porous(1000.0, 0.3, 0.0));
    for (constrained, loaded, normal) in [("top", "left", [-1.0, 0.0]), ("right", "bottom", [0.0, -1.0])] {
        problem = problem
            .with(constrained, BoundaryCondition::ux(Profile::new(move |point| u(0, xy(point.at)))))
            .with(constrained, BoundaryCondition::uy(Profile::new(move |point| u(1, xy(point.at)))));
        problem = problem.with(loaded, BoundaryCondition::traction([traction(normal, 0), traction(normal, 1)]));
    }
    let tips = tipfield_fracture::tips(&problem.solve(&Settings::default()).unwrap());
    let found = tips[0].intensity().unwrap();
    assert_close(found.k1, k1, 2e-3);
    assert_close(found.k2, k2, 2e-3);
    assert_close(found.j, (k1 * k1 + k2 * k2) * (1.0 - 0.09) / 1000.0, 4e-3);
    let near = tips[0].opening.iter().find(|point| point.distance > 0.1).unwrap();
    assert_close(near.opening, k1 * (kappa + 1.0) / mu * (near.distance / TAU).sqrt(), 2e-3);
    assert_close(near.sliding, k2 * (kappa + 1.0) / mu * (near.distance / TAU).sqrt(), 2e-3);
}

#[test]
fn the_integrals_are_path_independent_with_a_body_force() {
    let mesh = Block::new([1.0; 2], [24; 2])
        .graded([0.5, 0.5, 0.0], [3.0; 3])
        .mesh()
        .unwrap()
        .cut([1.0, 0.5, 0.0], [0.5, 0.5, 0.0])
        .unwrap();
    let problem = crate::support::clamped(mesh.raised().unwrap(), porous(1000.0, 0.3, 0.0), [0.0; 2])
        .with_body_force([-1.0, 2.0]);
    let tip = tipfield_fracture::tips(&problem.solve(&Settings::default()).unwrap()).remove(0);
    let mean = tip.intensity().unwrap();
    let spread = tip.spread().unwrap();
    assert!(tip.rings.len() == 4 && spread.k1.max(spread.k2) < 2e-4 * mean.k1, "{spread:?}");
    assert_close(mean.j, (mean.k1.powi(2) + mean.k2.powi(2)) * 0.91 / 1000.0, 2e-3);
}

#[test]
fn a_quarter_model_of_a_centre_crack_matches_the_secant_formula() {
    let mesh = Block::new([10.0, 30.0], [24; 2])
        .graded([1.0, 0.0, 0.0], [3.0; 3])
        .mesh()
        .unwrap()
        .cut([0.0, 0.0, 0.0], [1.0, 0.0, 0.0])
        .unwrap();
    let problem = Problem::new(mesh.raised().unwrap(), porous(1000.0, 0.3, 0.0))
        .with("left", BoundaryCondition::ux(0.0))
        .with("bottom", BoundaryCondition::uy(0.0));
    let tips = tipfield_fracture::tips(
        &problem.with("top", BoundaryCondition::traction([0.0, 1.0])).solve(&Settings::default()).unwrap(),
    );
    assert!(tips.len() == 1 && tips[0].half_model);
    // Feddersen's secant formula is accurate to 0.3%.
    assert_close(tips[0].intensity().unwrap().k1, (PI / (PI / 20.0).cos()).sqrt(), 3e-3);
}

#[test]
fn a_half_model_without_symmetry_says_that_it_has_no_k() {
    let results = Scratch::with(PLATE.replace("0.5]", "0]")).results("run plate.yaml", 0);
    assert_eq!(results["runs"][0]["tips"], serde_json::json!([]));
    assert_mentions(
        &results["runs"][0]["warnings"].to_string(),
        &["no stress intensity factor can be computed at (0.5, 0)"],
    );
}

#[test]
fn several_cracks_keep_their_tips_joined_and_open_their_mouths() {
    let whole = Block::new([1.0; 2], [16; 2]).mesh().unwrap();
    let mesh = whole.cut([0.0, 0.25, 0.0], [0.25, 0.25, 0.0]).unwrap().cut([0.5, 0.5, 0.0], [0.5, 0.875, 0.0]).unwrap();
    assert_eq!(mesh.nodes().len() - whole.nodes().len(), 4 + 5);
    let tips = tipfield_fracture::tips(
        &crate::support::clamped(mesh, porous(1e8, 0.15, 0.0), [0.0, 1e4]).solve(&Settings::default()).unwrap(),
    );
    let frames: Vec<_> = tips.iter().map(|tip| [tip.at, tip.direction.map(|d| (1e9 * d).round() / 1e9)]).collect();
    assert_eq!(frames, [[[0.25, 0.25], [1.0, 0.0]], [[0.5, 0.5], [0.0, -1.0]], [[0.5, 0.875], [0.0, 1.0]]]);
}
