//! Meshes and constraints that join crack faces, split the body or pin a crack by mistake. Every test uses a strip with
//! an edge crack across half its width.

use std::fmt::Write;

use serde_json::Value;
use tipfield_mesh::{Block, Mesh, Point};

use crate::support::{Scratch, assert_close, assert_mentions, number};

const MOUTH: Point = [0.0, 3.0, 0.0];
const TIP: Point = [0.5, 3.0, 0.0];
/// K_I of the strip under unit tension, by Tada's formula, which is accurate to 0.5%.
const HANDBOOK_K: f64 = 3.540;
const PULLED: &str = "bottom: {traction: [0, -1]}, top: {traction: [0, 1]}";

/// A mesh to be written as MSH 2.2, whose nodes and cells a test may change first.
struct Strip {
    nodes: Vec<Point>,
    cells: Vec<Vec<usize>>,
}

impl Strip {
    fn cut_to(end: Point) -> Self {
        let mesh: Mesh =
            Block::new([1.0, 6.0], [16, 24]).graded(TIP, [3.0; 3]).mesh().unwrap().cut(MOUTH, end).unwrap();
        let cells = mesh.cells().iter().map(|cell| cell.nodes().iter().map(|&node| node as usize).collect()).collect();
        Self { nodes: mesh.nodes().to_vec(), cells }
    }

    fn nodes_at(&self, position: Point) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node] == position).collect()
    }

    fn join(mut self, position: Point) -> Self {
        let same = self.nodes_at(position);
        self.cells.iter_mut().flatten().filter(|node| **node == same[1]).for_each(|node| *node = same[0]);
        self
    }

    /// The text of the mesh file, with the physical curves `bottom`, `top` and `crack`, and the physical point `pin`.
    fn text(&self, pin: Point) -> String {
        let mut elements = vec![format!("15 2 4 4 {}", self.nodes_at(pin)[0] + 1)];
        for cell in &self.cells {
            elements.push(format!("3 2 9 9 {} {} {} {}", cell[0] + 1, cell[1] + 1, cell[2] + 1, cell[3] + 1));
            for edge in 0..4 {
                let ends = [cell[edge], cell[(edge + 1) % 4]];
                let [a, b] = ends.map(|node| self.nodes[node]);
                let is_crack =
                    |[x, y, _]: Point| x <= 0.5 && (y - 3.0).abs() < 1e-9 + 0.021 * (0.5 - x) && a[0] != b[0];
                let curves = [a[1] + b[1] == 0.0, a[1] + b[1] == 12.0, is_crack(a) && is_crack(b) && edge % 2 == 0];
                if let Some(curve) = curves.iter().position(|is_on| *is_on) {
                    elements.push(format!("1 2 {0} {0} {1} {2}", curve + 1, ends[0] + 1, ends[1] + 1));
                }
            }
        }
        let mut text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n1 1 \"bottom\"\n1 2 \"top\"\n\
                        1 3 \"crack\"\n0 4 \"pin\"\n$EndPhysicalNames\n"
            .to_owned();
        writeln!(text, "$Nodes\n{}", self.nodes.len()).unwrap();
        for (index, [x, y, _]) in self.nodes.iter().enumerate() {
            writeln!(text, "{} {x} {y} 0", index + 1).unwrap();
        }
        writeln!(text, "$EndNodes\n$Elements\n{}", elements.len()).unwrap();
        for (index, element) in elements.iter().enumerate() {
            writeln!(text, "{} {element}", index + 1).unwrap();
        }
        text + "$EndElements\n"
    }

    fn results(&self, pin: Point, cracks: &str, boundary: &str) -> Value {
        let scratch = Scratch::with(format!(
            "material: {{law: linear-elastic, parameters: {{E: 1000, nu: 0.3}}}}\n\
             mesh: {{file: strip.msh, order: 2, cracks: [{cracks}]}}\nboundary: {{{boundary}}}"
        ));
        scratch.write("strip.msh", self.text(pin));
        scratch.results("run plate.yaml", 0)
    }
}

fn warnings(results: &Value) -> String {
    format!("{} {}", results["warnings"], results["runs"][0]["warnings"])
}

#[test]
fn a_node_that_joins_the_faces_is_doubled() {
    let open = Strip::cut_to(TIP);
    let on_face = *open.nodes.iter().find(|[x, y, _]| *y == 3.0 && (0.1..0.4).contains(x)).unwrap();
    for position in [MOUTH, on_face] {
        let results = Strip::cut_to(TIP).join(position).results(TIP, "", PULLED);
        assert_close(number(&results, "/runs/0/tips/0/K_I"), HANDBOOK_K, 5e-3);
        assert_mentions(&warnings(&results), &["shared the node at (0", "OpenBoundaryPhysicalGroup"]);
    }
}

#[test]
fn a_pin_at_the_tip_matters_only_if_it_carries_a_force() {
    let strip = Strip::cut_to(TIP);
    let unloaded = strip.results(TIP, "", &format!("{PULLED}, pin: {{ux: 0, uy: 0}}"));
    assert_close(number(&unloaded, "/runs/0/tips/0/K_I"), HANDBOOK_K, 5e-3);
    assert_eq!(warnings(&unloaded), "null null");

    let loaded = strip.results(TIP, "", "top: {traction: [0, 1]}, pin: {ux: 0, uy: 0}");
    assert!(loaded["runs"][0]["tips"][0].get("K_I").is_none());
    assert_mentions(&warnings(&loaded), &["the support or load at (0.5, 3) exerts a force"]);
}

#[test]
fn a_pin_that_holds_both_faces_is_named() {
    let results = Strip::cut_to(TIP).join(MOUTH).results(MOUTH, "", &format!("{PULLED}, pin: {{ux: 0, uy: 0}}"));
    assert_mentions(&warnings(&results), &["holds both faces of the crack together at (0, 3)"]);
}

#[test]
fn a_crack_that_is_drawn_as_a_notch_is_said_to_have_no_k() {
    let mut strip = Strip::cut_to(TIP);
    let upper: Vec<usize> =
        strip.cells.iter().filter(|cell| strip.nodes[cell[2]][1] > 3.0).flatten().copied().collect();
    for (node, [x, y, _]) in strip.nodes.iter_mut().enumerate().filter(|(_, [x, y, _])| *x < 0.5 && *y < 6.0) {
        if upper.contains(&node) {
            *y += 0.02 * (0.5 - *x);
        }
    }
    let results = strip.results(TIP, "", PULLED);
    assert_mentions(&warnings(&results), &["no stress intensity factor can be computed at (0.5, 3)", "1.1°"]);
}

#[test]
fn surfaces_that_touch_and_share_no_node_are_named() {
    let results = Strip::cut_to([1.0, 3.0, 0.0]).results(TIP, "", "bottom: {uy: 0}, top: {uy: 0.006}");
    assert_mentions(&warnings(&results), &["2 connected components", "touch at (", ", 3)", "Coherence"]);
}
