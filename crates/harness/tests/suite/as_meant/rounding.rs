//! Meshes whose node coordinates have small errors, such as round-off errors.

use fastrand::Rng;
use tipfield_mesh::Block;

use super::{HOOKE, MeshFile, count, inferred, solved_on, with_mesh};
use crate::support::{assert_close, number, warning_codes};

/// Half of an edge-cracked plate or slab, with each coordinate perturbed by up to `perturbation`.
fn half_plate(is_solid: bool, perturbation: f64) -> MeshFile {
    let block = if is_solid { Block::new([1.0, 2.0, 0.1], [12, 9, 1]) } else { Block::new([1.0, 2.0], [12, 9]) };
    let mut random = Rng::with_seed(1);
    MeshFile::of(block.graded([0.5, 0.0, 0.0], [3.0, 3.0, 1.0]).mesh().unwrap())
        .with_side("ligament", |[x, y, _]| y == 0.0 && x > 0.5)
        .with_side("top", |[_, y, _]| y == 2.0)
        .with_side("walls", |[.., z]| z == 0.0 || z == 0.1)
        .mapped(|node| node.map(|x| x + perturbation * (2.0 * random.f64() - 1.0)))
}

fn pulled(is_solid: bool, mesh: &str) -> String {
    let walls = if is_solid { ", walls: {uz: 0}" } else { "" };
    format!(
        "{HOOKE}mesh: {{file: body.msh, order: 2{mesh}}}\n\
         boundary: {{ligament: {{uy: 0}}, top: {{pressure: -1}}{walls}}}"
    )
}

#[test]
fn perturbed_nodes_change_no_tip_and_no_front() {
    for (is_solid, list, k) in [(false, "tips", "/tips/0/K_I"), (true, "fronts", "/fronts/0/points/0/K_I")] {
        let exact = solved_on(&pulled(is_solid, ""), &half_plate(is_solid, 0.0));
        for perturbation in [1e-10, 3e-7] {
            let run = solved_on(&pulled(is_solid, ""), &half_plate(is_solid, perturbation));
            assert_eq!(
                (count(&run[list]), warning_codes(&run), inferred(&run)),
                (1, vec![], vec!["rounding", "half-model"])
            );
            assert_close(number(&run, k), number(&exact, k), 1e-5);
        }
    }
}

#[test]
fn perturbed_nodes_that_are_not_repaired_give_a_warning() {
    for is_solid in [false, true] {
        let run = solved_on(&pulled(is_solid, ", repairs: {rounding: false}"), &half_plate(is_solid, 3e-7));
        assert!(warning_codes(&run).contains(&"no-tip"), "{}", run["warnings"]);
    }
}

#[test]
fn nodes_very_near_the_axis_are_moved_onto_it() {
    let bar = |offset: f64, repairs: &str| {
        let mesh = MeshFile::of(Block::new([1.0; 2], [4; 2]).mesh().unwrap())
            .with_side("bottom", |[_, y, _]| y == 0.0)
            .with_side("top", |[_, y, _]| y == 1.0)
            .mapped(|[x, y, z]| [if x == 0.0 { offset } else { x }, y, z]);
        let case = format!(
            "{}mesh: {{file: body.msh, order: 2, repairs: {{{repairs}}}}}
boundary: {{bottom: {{ux: 0, uy: 0}}, top: {{traction: [0, 1]}}}}\nprobes: {{axis: [{}, 0.5]}}",
            HOOKE.replace("}}", "}, hypothesis: axisymmetric}"),
            offset.max(0.0)
        );
        with_mesh(&case, &mesh).results("run plate.yaml", 0)
    };
    let on_axis = number(&bar(0.0, ""), "/runs/0/probes/axis/T22");
    for offset in [1e-6, -1e-7, 5e-5] {
        let results = bar(offset, "");
        assert_close(number(&results, "/runs/0/probes/axis/T22"), on_axis, 1e-4);
        assert_eq!(inferred(&results["runs"][0]), ["axis"]);
    }
    for (offset, repairs) in [(1e-6, "axis: false"), (1e-3, "")] {
        assert_eq!(warning_codes(&bar(offset, repairs)), ["hole-unresolved"]);
    }
}
