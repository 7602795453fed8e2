//! The stress intensity factor K and the J-integral of cracks that are closed, curved or beside a rigid region, and
//! their accuracy warnings.

use std::f64::consts::PI;

use serde_json::Value;
use tipfield_mesh::Block;

use super::{HOOKE, MeshFile, solved_on};
use crate::support::{assert_close, harness, number, other_warning_codes, solved, warning_codes};

/// Solves a plate of width 60 with a centre crack of half-length 1, under a compressive stress of 3 normal to the crack
/// and a shear stress of 2 along it.
fn compressed_crack(cells: usize, shape: &str, friction: f64) -> Value {
    let grid = Block::new([2.0; 2], [4 * cells, 2 * cells]);
    let grid = if shape == "triangle" { grid.simplices() } else { grid };
    let mesh = MeshFile::of(grid.mesh().unwrap().cut([0.5, 1.0, 0.0], [1.5, 1.0, 0.0]).unwrap())
        .with_side("left", |[x, ..]| x == 0.0)
        .with_side("right", |[x, ..]| x == 2.0)
        .with_side("bottom", |[_, y, _]| y == 0.0)
        .with_side("top", |[_, y, _]| y == 2.0)
        .mapped(|[x, y, z]| {
            let from_tip = 2.0 * (x - 1.0).abs() - 1.0;
            let outward = from_tip.powi(3) + 28.0 * from_tip.max(0.0).powi(8);
            [(1.0 + outward).copysign(x - 1.0), (y - 1.0).powi(3) * (1.0 + 29.0 * (y - 1.0).powi(4)), z]
        });
    let case = format!(
        "{HOOKE}mesh: {{file: body.msh, order: 2}}\ncontact: {{friction: {friction}}}
boundary: {{top: {{traction: [2, -3]}}, bottom: {{traction: [-2, 3]}}, left: {{traction: [0, -2]}}, \
        right: {{traction: [0, 2]}}}}"
    );
    solved_on(&case, &mesh)
}

#[test]
fn a_closed_crack_matches_the_exact_solution_at_both_tips() {
    for shape in ["quadrilateral", "triangle"] {
        for friction in [0.0, 0.4] {
            let run = compressed_crack(12, shape, friction);
            let sliding = (2.0 - 3.0 * friction) * PI.sqrt();
            for tip in 0..2 {
                assert_eq!(number(&run, &format!("/tips/{tip}/K_I")), 0.0);
                assert_close(number(&run, &format!("/tips/{tip}/K_II")), sliding, 5e-3);
                assert_close(number(&run, &format!("/tips/{tip}/J")), sliding * sliding * 0.91 / 1000.0, 0.015);
            }
            assert_close(number(&run, "/tips/0/K_II"), number(&run, "/tips/1/K_II"), 1e-5);
            assert!(warning_codes(&run).is_empty(), "{}", run["warnings"]);
        }
    }
}

#[test]
fn a_tip_that_is_open_over_a_few_cells_keeps_its_opening_mode_under_any_shear() {
    let opening = |shear: f64| {
        let case = format!(
            "{HOOKE}mesh: {{rectangle: {{size: [4, 4], cells: [40, 20]}}, \
             order: 2, cracks: [{{from: [1, 2], to: [3, 2], name: crack}}]}}
contact: {{friction: 0}}\nconstants: {{t: {shear}}}
boundary:
  top: {{traction: [t, -1]}}
  bottom: {{traction: [-t, 1]}}
  right: {{traction: [0, t]}}
  left: {{traction: [0, -t]}}
  crack: {{pressure: 3*step(x - 2.8)}}"
        );
        number(&solved(&case, ""), "/tips/1/K_I")
    };
    // With no friction the two modes are uncoupled.
    let alone = opening(0.0);
    assert!(alone > 1.0);
    assert_close(opening(10.0), alone, 1e-5);
}

#[test]
fn k_at_a_closed_tip_improves_with_each_finer_mesh() {
    for friction in [0.0, 0.1] {
        let sliding = |cells: usize, power: usize| {
            let case = format!(
                "{HOOKE}mesh:
  rectangle: {{size: [1, 1], cells: [{cells}, {cells}], grading: {{toward: [0.5, 0.5], power: {power}}}}}
  cracks: [{{from: [0, 0.5], to: [0.5, 0.5]}}]
  order: 2
contact: {{friction: {friction}}}\nboundary: {{bottom: {{ux: 0, uy: 0}}, top: {{traction: [1, -3]}}}}"
            );
            let run = solved(&case, "");
            assert_eq!(number(&run, "/tips/0/K_I"), 0.0);
            number(&run, "/tips/0/K_II")
        };
        let converged = sliding(24, 3);
        let errors = [12, 20, 24, 32].map(|cells| (sliding(cells, 1) / converged - 1.0).abs());
        assert!(errors.is_sorted_by(|coarse, fine| fine < coarse) && errors[3] < 0.01, "{errors:?}");
    }
}

#[test]
fn a_closed_front_has_no_opening_mode_and_pinned_faces_give_a_warning() {
    let slab = |rest: &str| {
        let case = format!(
            "{HOOKE}mesh:
  box: {{size: [1, 1, 0.25], cells: [12, 12, 2]}}
  cracks: [{{from: [0, 0.5, 0], to: [0.5, 0.5, 0.25]}}]
  sides: {{mouth: {{from: [0, 0.5, 0], to: [0, 0.5, 0.25]}}}}
boundary: {{back: {{uz: 0}}, front: {{uz: 0}}, {rest}"
        );
        solved(&case, "")
    };
    let closed = slab("bottom: {ux: 0, uy: 0}, top: {traction: [1, -3, 0]}}\ncontact: {friction: 0}");
    assert!(number(&closed, "/fronts/0/points/1/K_I") == 0.0 && number(&closed, "/fronts/0/points/1/K_II") > 1.0);
    for (mouth, is_warned_of) in
        [("", false), (", mouth: {ux: 0, uy: 0}", true), (", mouth: {ux: 0}", true), (", left: {ux: 0}", false)]
    {
        let run = slab(&format!("bottom: {{pressure: -1}}, top: {{pressure: -1}}{mouth}}}"));
        assert_eq!(warning_codes(&run).contains(&"faces-held"), is_warned_of, "{mouth}");
    }
}

#[test]
fn a_circular_arc_crack_matches_the_exact_solution() {
    for (half_angle, cells, has_triangles) in [(15.0, 16, false), (30.0, 20, true), (45.0, 24, false)] {
        let (sin, cos) = f64::to_radians(half_angle).sin_cos();
        let grid = Block::new([40.0, 80.0], [cells, 2 * cells]).graded([1.0, 40.0, 0.0], [4.0; 3]);
        let grid = if has_triangles { grid.simplices() } else { grid }.mesh().unwrap();
        // The model is half of the plate. The crack is mapped to an arc of radius 1/sin α, and the rest of the mesh
        // follows smoothly.
        let height =
            |x: f64| (1.0 - (1.0 - (x.min(1.0) * sin).powi(2)).sqrt()) / sin + sin / cos * (x - 1.0).max(0.0).tanh();
        let mesh = MeshFile::of(grid.cut([0.0, 40.0, 0.0], [1.0, 40.0, 0.0]).unwrap().raised().unwrap())
            .with_side("middle", |[x, ..]| x == 0.0)
            .with_side("outside", |[x, y, _]| x == 40.0 || y == 0.0 || y == 80.0)
            .mapped(|[x, y, z]| [x, y + height(x), z]);
        let run = solved_on(
            &format!("{HOOKE}mesh: {{file: body.msh}}\nboundary: {{middle: {{ux: 0}}, outside: {{pressure: -1}}}}"),
            &mesh,
        );
        // Muskhelishvili's solution under an equal tension in all directions.
        let (sin, cos) = f64::to_radians(half_angle / 2.0).sin_cos();
        let magnitude = PI.sqrt() / (1.0 + sin * sin);
        let error =
            (number(&run, "/tips/0/K_I") - magnitude * cos).hypot(number(&run, "/tips/0/K_II").abs() - magnitude * sin);
        assert!(
            error < 5e-3 * magnitude && warning_codes(&run).is_empty(),
            "{half_angle}°: {}",
            run["tips"][0]["rings"]
        );
        assert_close(number(&run, "/tips/0/J"), magnitude * magnitude * 0.91 / 1000.0, 0.01);
    }
}

#[test]
fn a_film_that_debonds_from_a_rigid_region_releases_its_energy() {
    let case = "material:
  law: thermoelastic
  parameters: {E: 1000, nu: 0.3, alpha: 1e-3, temperature: -1}
  hypothesis: plane-stress
  regions: {base: {over: 1 - y, rigid: true}}
mesh: {rectangle: {size: [40, 2], cells: [48, 16], grading: {toward: [20, 1], power: 3}}, \
        cracks: [{from: [0, 1], to: [20, 1]}], order: 2}
boundary: {bottom: {ux: 0, uy: 0}, right: {ux: 0}}";
    // A film of thickness h releases the energy E (α ΔT)² h / 2 per unit of debonded length.
    assert_close(number(&solved(case, ""), "/tips/0/J"), 5e-4, 1e-3);
}

#[test]
fn an_accurate_k_in_an_axisymmetric_body_gives_no_warning() {
    let case = format!(
        "{}mesh: {{file: {}}}\nboundary: {{lig: {{uy: 0}}, top: {{traction: [0, 1]}}}}",
        HOOKE.replace("}}", "}, hypothesis: axisymmetric}"),
        harness("tests/data/specimens/penny.msh").display()
    );
    let run = solved(&case, "");
    assert_close(number(&run, "/tips/0/K_I"), 2.0 / PI.sqrt(), 5e-3);
    assert!(warning_codes(&run).is_empty(), "{}", run["warnings"]);
}

#[test]
fn a_k_that_the_law_moves_far_from_the_opening_is_called_nominal() {
    let law = "parameters: {b: {}, heat: {}}
let: {S: 2*eps + tr(eps)*I, d: '1 - sqrt(b*sqrt(ddot(eps, S)))'}
stress: S/d^2 - heat*I
positive: [d]";
    for (b, codes) in [(0.002, vec![]), (0.2, vec!["k-nominal"])] {
        let case = format!(
            "material: {{law: law.yaml, parameters: {{b: {b}, heat: theta}}}}
mesh: {{rectangle: {{size: [1, 1], cells: [32, 32]}}, cracks: [{{from: [1, 0.5], to: [0.5, 0.5]}}]}}
fields: {{theta: {{boundary: {{bottom: {{value: 4*x*(1 - x)}}}}}}}}
boundary: {{bottom: {{uy: 0}}, top: {{ux: 0, uy: 0.5}}}}"
        );
        assert_eq!(other_warning_codes(&solved(&case, law)), codes);
    }
}
