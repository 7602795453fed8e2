//! Focused meshes, in which a fan of quadrilaterals or hexahedra closes on a tip or a front.
//!
//! ```text
//!    ╲  │  ╱        The inner edge of each cell is collapsed. It holds one node twice, or two nodes at one place, or
//!   ══ ╲│╱ ───      lies on a keyhole that is far smaller than the cell. All those nodes become one.
//! ```

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::contents::Contents;
use super::wedges;
use crate::element::Shape;
use crate::geometry::{Point, Vector, angle_between, distance, length, mean, minus, moved, plus};
use crate::mesh::{Cell, join, root};

/// As shares of the edge across from it: an edge that has no length, and the longest that may lie on a keyhole.
const MAX_COLLAPSED_RATIO: f64 = 1e-3;
const MAX_KEYHOLE_RATIO: f64 = 0.1;
/// The cells round a keyhole fill half a turn or a whole one, to within this angle.
const FAN_TOLERANCE: f64 = PI / 12.0;

/// The short edge of a cell of a fan.
struct InnerEdge {
    ends: [u32; 2],
    is_collapsed: bool,
    /// Where the two long edges beside it would meet, and the angle between them.
    apex: Point,
    angle: f64,
}

/// The nodes that stand for one point of a tip or a front.
pub(super) struct Focus {
    nodes: Vec<u32>,
    pub at: Point,
    /// The radius of its keyhole, or zero.
    pub radius: f64,
}

impl Contents {
    pub(super) fn foci(&self) -> Vec<Focus> {
        let edges = self.inner_edges();
        if edges.is_empty() {
            return Vec::new();
        }
        let mut links: Vec<u32> = (0..self.nodes.len() as u32).collect();
        for edge in edges.values() {
            join(&mut links, edge.ends);
        }
        let mut fans: BTreeMap<u32, Vec<&InnerEdge>> = BTreeMap::new();
        for edge in edges.values() {
            fans.entry(root(&mut links, edge.ends[0])).or_default().push(edge);
        }
        // Small cells within a fan, as in the core of some meshes, must keep their edges.
        for cell in self.body_cells() {
            for [a, b] in (0..cell.shape.edges()).map(|edge| cell.ends(edge)).filter(|[a, b]| a != b) {
                let is_short =
                    || distance(self.position(a), self.position(b)) <= MAX_KEYHOLE_RATIO * self.longest_edge(cell);
                if root(&mut links, a) == root(&mut links, b) && (cell.shape.is_simplex() || !is_short()) {
                    fans.remove(&root(&mut links, a));
                }
            }
        }
        fans.values().filter_map(|fan| self.focus_of(fan)).collect()
    }

    /// Makes one node of each focus, and cells of a sound shape of those round it.
    pub(super) fn collapse(&mut self, foci: &[Focus]) {
        let mut merged: Vec<u32> = (0..self.nodes.len() as u32).collect();
        let mut moves = vec![[0.0; 3]; self.nodes.len()];
        for focus in foci {
            for &node in &focus.nodes {
                merged[node as usize] = focus.nodes[0];
                moves[node as usize] = minus(focus.at, self.position(node));
            }
        }
        for cell in &mut self.cells {
            for local in cell.shape.corners()..cell.shape.nodes() {
                moves[cell.nodes[local] as usize] = mean(cell.at(cell.shape.span(local)).map(|corner| moves[corner]));
            }
        }
        for node in self.cells.iter_mut().flat_map(|cell| &mut cell.nodes) {
            *node = merged[*node as usize];
        }
        for (position, step) in self.nodes.iter_mut().zip(moves) {
            *position = plus(*position, step);
        }
        for (key, group) in &mut self.groups {
            group.members.iter_mut().for_each(|ends| *ends = ends.map(|node| merged[node as usize]));
            group.members.retain(|[from, to]| key.dimension == 0 || from != to);
        }
        if self.is_solid {
            wedges::split_into_hexahedra(self);
        } else {
            self.cells.iter_mut().for_each(make_triangle);
        }
    }

    fn position(&self, node: u32) -> Point {
        self.nodes[node as usize]
    }

    fn body_cells(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| cell.shape.is_solid() == self.is_solid)
    }

    fn longest_edge(&self, cell: &Cell) -> f64 {
        let ends = (0..cell.shape.edges()).map(|edge| cell.ends(edge));
        ends.map(|[a, b]| distance(self.position(a), self.position(b))).fold(0.0, f64::max)
    }

    /// Each edge once, by its ends in order.
    fn inner_edges(&self) -> BTreeMap<[u32; 2], InnerEdge> {
        let mut edges = BTreeMap::new();
        for cell in self.body_cells().filter(|cell| !cell.shape.is_simplex()) {
            for face in 0..if self.is_solid { cell.shape.faces() } else { 1 } {
                let locals = if self.is_solid { cell.shape.face_corners(face) } else { &[0, 1, 2, 3] };
                for first in 0..locals.len() {
                    let corners = std::array::from_fn(|k| cell.nodes[locals[(first + k) % locals.len()]]);
                    edges.extend(self.inner_edge(corners).map(|edge| (edge.ends, edge)));
                }
            }
        }
        edges
    }

    /// The first edge of a quadrilateral, if it is far shorter than the other three would have it.
    fn inner_edge(&self, corners: [u32; 4]) -> Option<InnerEdge> {
        let [a, b, c, d] = corners.map(|node| self.position(node));
        let [inner, outer] = [distance(a, b), distance(c, d)];
        let rays: [Vector; 2] = [minus(d, a), minus(c, b)];
        (inner < MAX_KEYHOLE_RATIO * outer.min(length(rays[0]))).then(|| InnerEdge {
            ends: [corners[0].min(corners[1]), corners[0].max(corners[1])],
            is_collapsed: inner <= MAX_COLLAPSED_RATIO * outer,
            apex: moved(a, -inner / (outer - inner), rays[0]),
            angle: angle_between(rays[0], rays[1]),
        })
    }

    /// Whether a physical curve lies wholly on some nodes, which are in order. They are then meant as a hole.
    fn is_named_hole(&self, nodes: &[u32]) -> bool {
        let mut curves = self.groups.iter().filter(|(key, group)| key.dimension == 1 && !group.members.is_empty());
        curves.any(|(_, group)| group.members.as_flattened().iter().all(|node| nodes.binary_search(node).is_ok()))
    }

    /// There is none if the edges lie on a hole or a notch that is no crack's end.
    fn focus_of(&self, fan: &[&InnerEdge]) -> Option<Focus> {
        let mut nodes = Vec::from_iter(fan.iter().flat_map(|edge| edge.ends));
        nodes.sort_unstable();
        nodes.dedup();
        let angle: f64 = fan.iter().map(|edge| edge.angle).sum();
        let is_open = nodes.len() > fan.len();
        let is_half_or_full_circle = [PI, 2.0 * PI].iter().any(|whole| (angle - whole).abs() < FAN_TOLERANCE);
        let is_keyhole = is_open && is_half_or_full_circle && !self.is_named_hole(&nodes);
        if !(is_keyhole || fan.iter().all(|edge| edge.is_collapsed)) {
            return None;
        }
        let at = mean(fan.iter().map(|edge| edge.apex));
        let radius = nodes.iter().map(|&node| distance(self.position(node), at)).fold(0.0, f64::max);
        Some(Focus { nodes, at, radius })
    }
}

/// Replaces a quadrilateral that holds one corner twice. The middles of its other edges stay, as at their quarter points.
fn make_triangle(cell: &mut Cell) {
    const CORNERS: usize = 4;
    let is_collapsed = |edge: &usize| cell.ends(*edge)[0] == cell.ends(*edge)[1];
    let Some(collapsed) = (0..CORNERS).filter(|_| !cell.shape.is_simplex()).find(is_collapsed) else { return };
    let kept = [1, 2, 3].map(|step| (collapsed + step) % CORNERS);
    let shape = if cell.shape.order() == 1 { Shape::Triangle3 } else { Shape::Triangle6 };
    let locals = kept.into_iter().chain(kept.map(|edge| CORNERS + edge));
    *cell = Cell::new(shape, locals.map(|local| cell.nodes[local]));
}
