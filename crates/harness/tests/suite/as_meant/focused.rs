//! Focused ("spider-web") meshes around a crack tip, loaded by Williams' displacement field with K_I = 1.

use std::f64::consts::PI;

use tipfield_mesh::{Block, Point};

use super::{HOOKE, MeshFile, count, inferred, solved_on};
use crate::support::{assert_close, number, warning_codes};

#[derive(Clone, Copy, Debug)]
struct FocusedMesh {
    is_solid: bool,
    is_whole: bool,
    /// Whether the file has quadratic cells, with quarter points at the tip.
    is_quadratic: bool,
    /// Whether the coincident nodes at the tip are merged into one node.
    is_collapsed: bool,
    keyhole: f64,
}

const HALF: FocusedMesh =
    FocusedMesh { is_solid: false, is_whole: false, is_quadratic: false, is_collapsed: false, keyhole: 0.0 };

impl FocusedMesh {
    /// Maps a grid to the focused mesh. The grid's first coordinate is the square root of the radius, and its second is
    /// the angle.
    fn mesh(self) -> MeshFile {
        let [rings, rays] = if self.is_solid { [5, 4] } else { [10, if self.is_whole { 16 } else { 8 }] };
        let block = if self.is_solid {
            Block::new([1.0, 1.0, 0.2], [rings, rays, 1])
        } else {
            Block::new([1.0; 2], [rings, rays])
        };
        let grid = block.mesh().unwrap();
        let mut mesh = MeshFile::of(if self.is_quadratic { grid.raised().unwrap() } else { grid })
            .with_side("rim", |[root, ..]| root == 1.0)
            .with_side("ligament", |[_, angle_fraction, _]| angle_fraction == 0.0)
            .with_side("walls", |[.., z]| z == 0.0 || z == 0.2);
        for node in (0..mesh.nodes.len()).filter(|&node| self.is_collapsed && mesh.nodes[node][0] == 0.0) {
            mesh.numbers[node] = mesh.nodes.iter().position(|other| *other == [0.0, 0.0, mesh.nodes[node][2]]).unwrap();
        }
        mesh.mapped(|[root, angle_fraction, z]| {
            let (sin, cos) = (PI * if self.is_whole { 2.0 * angle_fraction - 1.0 } else { angle_fraction }).sin_cos();
            let radius = self.keyhole + (1.0 - self.keyhole) * root * root;
            [radius * cos, radius * sin, z]
        })
    }

    fn case(self, repairs: &str) -> String {
        let amplitude = "sqrt(sqrt(x^2 + y^2)/(2*pi))*1.3/1000*(1.8 - cos(atan2(y, x)))";
        let ligament = if self.is_whole { "" } else { "ligament: {uy: 0}, " };
        let walls = if self.is_solid { "walls: {uz: 0}, " } else { "" };
        format!(
            "{HOOKE}mesh: {{file: body.msh, order: 2, repairs: {{{repairs}}}}}
boundary: {{{ligament}{walls}rim: {{ux: '{amplitude}*cos(atan2(y, x)/2)', uy: '{amplitude}*sin(atan2(y, x)/2)'}}}}"
        )
    }
}

#[test]
fn each_kind_of_focused_tip_gives_k() {
    for is_whole in [false, true] {
        for is_quadratic in [false, true] {
            for (is_collapsed, keyhole) in [(false, 0.0), (true, 0.0), (false, 1e-7), (false, 3e-4)] {
                let focused = FocusedMesh { is_whole, is_quadratic, is_collapsed, keyhole, ..HALF };
                let run = solved_on(&focused.case(""), &focused.mesh());
                assert!(count(&run["tips"]) == 1 && inferred(&run).contains(&"focused-tip"), "{focused:?}");
                assert_close(number(&run, "/tips/0/K_I"), 1.0, 3e-3);
            }
        }
    }
}

#[test]
fn a_focused_front_gives_k() {
    for (is_quadratic, is_collapsed, keyhole) in [(false, false, 0.0), (true, true, 0.0), (true, false, 1e-4)] {
        let focused = FocusedMesh { is_solid: true, is_quadratic, is_collapsed, keyhole, ..HALF };
        let run = solved_on(&focused.case(""), &focused.mesh());
        assert_eq!(count(&run["fronts"]), 1, "{focused:?}");
        assert_close(number(&run, "/fronts/0/points/1/K_I"), 1.0, 0.01);
    }
}

#[test]
fn a_keyhole_that_stays_open_has_no_k_and_says_so() {
    for is_whole in [false, true] {
        for (keyhole, repairs) in [(3e-3, ""), (1e-4, "tips: false")] {
            let focused = FocusedMesh { is_whole, keyhole, ..HALF };
            let run = solved_on(&focused.case(repairs), &focused.mesh());
            assert_eq!((count(&run["tips"]), warning_codes(&run)), (0, vec!["no-tip"]), "{focused:?}");
        }
    }
}

#[test]
fn a_small_borehole_is_no_keyhole() {
    let mesh = FocusedMesh { keyhole: 3e-4, ..HALF }.mesh().with_side("hole", |[root, ..]| root == 0.0);
    let case = format!(
        "{HOOKE}mesh: {{file: body.msh}}\nboundary: {{ligament: {{uy: 0}}, behind: {{uy: 0}}, hole: {{pressure: 1}}}}"
    );
    let run = solved_on(&case, &mesh.with_side("behind", |[_, angle_fraction, _]| angle_fraction == 1.0));
    assert!(warning_codes(&run).is_empty() && !inferred(&run).contains(&"focused-tip"), "{}", run["warnings"]);
    assert_close(number(&run, "/reactions/ligament/1"), -3e-4, 1e-4);
}

#[test]
fn rotated_quarter_point_elements_give_the_same_k_at_any_saved_precision() {
    let focused = FocusedMesh { is_quadratic: true, is_collapsed: true, ..HALF };
    let k = |angle: f64, shift: f64, saved: fn(f64) -> String| {
        let (sin, cos) = angle.sin_cos();
        let transform = |[x, y, z]: Point| [shift + cos * x - sin * y, 2.0 * shift + sin * x + cos * y, z];
        let mesh = focused.mesh().mapped(|node| transform(node).map(|x| saved(x).parse().unwrap()));
        let case = format!("{HOOKE}mesh: {{file: body.msh}}\nboundary: {{ligament: {{un: 0}}, rim: {{pressure: -1}}}}");
        let run = solved_on(&case, &mesh);
        assert_eq!((count(&run["tips"]), count(&run["rigid_motions"])), (1, 1), "{}", saved(PI));
        number(&run, "/tips/0/K_I")
    };
    let exact = k(0.0, 0.0, |x| x.to_string());
    assert_close(k(0.5, 0.0, |x| x.to_string()), exact, 1e-6);
    assert_close(k(0.5, 1.0, |x| format!("{x:.6e}")), exact, 1e-4);
    assert_close(k(0.5, 1.0, |x| format!("{x:.5}")), exact, 1e-4);
    assert_close(k(0.2, 75.0, |x| format!("{:.8e}", x as f32)), exact, 1e-4);
}
