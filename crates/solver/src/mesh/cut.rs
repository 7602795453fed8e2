//! Cracks, made by doubling the nodes along edges of a mesh.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::invalid;
use super::{Face, Mesh, MeshError, Origin, Parts, Side, Step};
use crate::Point;
use crate::geometry::{between, distance, distance_to_segment, dot, minus, show, unit};

/// A node counts as on a crack within this share of the crack's length, so that six digits name it, ...
pub(super) const OF_CRACK: f64 = 2e-6;
/// ... and within this share of its own edges, so that the next line of a graded mesh does not.
const OF_EDGE: f64 = 0.02;
/// Points within this share of the body are at one place.
const SAME_PLACE: f64 = 1e-10;

/// A straight crack.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    pub from: Point,
    pub to: Point,
}

impl Mesh {
    /// Cuts a straight crack, which must follow edges of the mesh. An end inside the body stays joined, as a tip.
    ///
    /// A crack along the boundary makes a half model: its faces leave the side that they were part of.
    pub fn cut(&self, from: Point, to: Point) -> Result<Self, MeshError> {
        self.cut_named(from, to, None)
    }

    /// Cuts a straight crack, whose faces become a side if it has a name.
    pub fn cut_named(&self, from: Point, to: Point, name: Option<&str>) -> Result<Self, MeshError> {
        let faces = self.faces_along(Cut { from, to }, "crack")?;
        let origin = self.origin_after(Step::Crack(Cut { from, to }, name.map(str::to_owned)));
        if let Some(name) = name {
            self.refuse_known_side(name)?;
        }
        let named = name.map(|name| Side { names: vec![name.to_owned()], faces: faces.clone(), ..Side::default() });
        self.split(&faces, named, origin)
    }

    /// Cuts a crack along a side, such as a physical curve of a Gmsh file.
    pub fn cut_along(&self, side: &str) -> Result<Self, MeshError> {
        let faces = &self.side(side)?.faces;
        if faces.is_empty() {
            invalid!("the side `{side}` is a point, and a crack needs a curve");
        }
        self.split(faces, None, Origin::Unknown)
    }

    /// The faces on both sides of a segment, which they must cover from end to end. Errors call it `what`.
    pub(super) fn faces_along(&self, Cut { from, to }: Cut, what: &str) -> Result<Vec<Face>, MeshError> {
        let span = distance(from, to);
        if !(span.is_finite() && span > 0.0) {
            invalid!("a {what} needs two different ends");
        }
        let tolerance = OF_CRACK * span.max(self.size());
        let faces = self.faces_near(Cut { from, to }, tolerance);
        let reached = self.covered(Cut { from, to }, &faces, tolerance);
        if faces.is_empty() || reached < span - tolerance {
            invalid!(
                "the {what} from {} to {} does not follow edges of the mesh beyond {}; the nodes nearest its ends are \
                 {} and {}",
                show(from),
                show(to),
                show(between(from, to, reached / span)),
                show(self.node_nearest(from)),
                show(self.node_nearest(to))
            );
        }
        Ok(faces)
    }

    fn faces_near(&self, Cut { from, to }: Cut, tolerance: f64) -> Vec<Face> {
        let off_crack = |node: usize| distance_to_segment(self.nodes()[node], from, to);
        let is_near: Vec<bool> = (0..self.nodes().len()).map(|node| off_crack(node) <= tolerance).collect();
        let mut faces = Vec::new();
        for (index, cell) in self.cells().iter().enumerate() {
            if !cell.corners().iter().any(|&node| is_near[node as usize]) {
                continue;
            }
            for face in self.faces_of(index) {
                let [a, b] = self.end_points(face);
                let depths = cell.corners().iter().map(|&node| distance_to_segment(self.nodes()[node as usize], a, b));
                let size = depths.fold(0.0, f64::max).min(distance(a, b));
                if self.face_nodes(face).all(|node| off_crack(node) <= tolerance.min(OF_EDGE * size)) {
                    faces.push(face);
                }
            }
        }
        faces
    }

    /// How far along a crack some faces reach with no gap.
    fn covered(&self, Cut { from, to }: Cut, faces: &[Face], tolerance: f64) -> f64 {
        let mut spans = Vec::new();
        for face in faces {
            let [a, b] = self.end_points(*face).map(|point| dot(minus(point, from), unit(minus(to, from))));
            spans.push(a.min(b)..a.max(b));
        }
        spans.sort_by(|a, b| a.start.total_cmp(&b.start));
        let mut reached: f64 = 0.0;
        for span in spans {
            if span.start <= reached + tolerance {
                reached = reached.max(span.end);
            }
        }
        reached
    }

    fn node_nearest(&self, point: Point) -> Point {
        let nodes = self.nodes().iter().copied();
        nodes.min_by(|a, b| distance(*a, point).total_cmp(&distance(*b, point))).unwrap_or(point)
    }

    fn split(&self, faces: &[Face], named: Option<Side>, origin: Origin) -> Result<Self, MeshError> {
        let nodes: Vec<usize> = faces.iter().flat_map(|face| self.face_nodes(*face)).collect();
        let mut parts = self.parted_at(&nodes, &faces.iter().copied().collect());
        parts.origin = origin;

        let mut by_ends = FxHashSet::default();
        for face in faces {
            let [a, b] = parts.cells[face.cell].ends(face.edge);
            if !by_ends.insert([a.min(b), a.max(b)]) {
                let at = show(parts.nodes[a as usize]);
                invalid!("the crack at {at} is one edge long, so it cannot open: refine the mesh there");
            }
        }
        self.free_boundary_faces(faces, &mut parts);
        parts.sides.extend(named);
        Ok(Self::new(parts))
    }

    /// The cells around each of `nodes` fall into fans, between the faces in `cut`. Each fan gets a node of its own.
    pub(super) fn parted_at(&self, nodes: &[usize], cut: &FxHashSet<Face>) -> Parts {
        let mut parts = self.0.parts.clone();
        let mut around: FxHashMap<u32, Vec<usize>> = nodes.iter().map(|&node| (node as u32, Vec::new())).collect();
        let mut is_parted = vec![false; self.nodes().len()];
        for &node in nodes {
            is_parted[node] = true;
        }
        for (index, cell) in self.cells().iter().enumerate() {
            for node in cell.nodes().iter().filter(|&&node| is_parted[node as usize]) {
                around.entry(*node).or_default().push(index);
            }
        }
        for (node, cells) in around {
            for fan in self.fans(cells, cut).iter().skip(1) {
                for &cell in fan {
                    for slot in parts.cells[cell].nodes.iter_mut().filter(|slot| **slot == node) {
                        *slot = parts.nodes.len() as u32;
                    }
                }
                parts.nodes.push(self.nodes()[node as usize]);
            }
        }
        parts
    }

    /// Groups cells by whether an uncut edge joins them.
    fn fans(&self, mut cells: Vec<usize>, cut: &FxHashSet<Face>) -> Vec<Vec<usize>> {
        let joined = |a: usize, b: usize| {
            let mut whole = self.faces_of(a).filter(|face| !cut.contains(face)).map(|face| self.ends(face));
            whole.any(|[from, to]| self.faces_of(b).any(|face| self.ends(face) == [to, from]))
        };
        let mut fans = Vec::new();
        while let Some(first) = cells.pop() {
            let mut fan = vec![first];
            while let Some(next) = cells.iter().position(|&cell| fan.iter().any(|&member| joined(member, cell))) {
                fan.push(cells.swap_remove(next));
            }
            fans.push(fan);
        }
        fans
    }

    /// Where the crack has a cell on one side only, takes its faces out of the longer sides that they lie on.
    fn free_boundary_faces(&self, faces: &[Face], parts: &mut Parts) {
        let key = |point: Point| point.map(|value| (value / (SAME_PLACE * self.size())).round() as i64);
        let edges: FxHashSet<_> = faces.iter().map(|face| self.end_points(*face).map(key)).collect();
        let is_single = |face: &&Face| {
            let [a, b] = self.end_points(**face);
            !edges.contains(&[key(b), key(a)])
        };
        let single: Vec<Face> = faces.iter().filter(is_single).copied().collect();
        let lookup: FxHashSet<&Face> = single.iter().collect();
        for side in parts.sides.iter_mut().filter(|side| !side.faces.iter().all(|face| lookup.contains(face))) {
            side.faces.retain(|face| !lookup.contains(face));
        }
        if !single.is_empty() {
            parts.boundary_cracks.push(single);
        }
    }
}
