//! The geometry of a crack front: a curve with a local frame at each point.
//!
//! ```text
//!            normal, x₂
//!               │
//!   ════════════●────► ahead, x₁
//!   crack      ╱
//!           along, x₃
//! ```

use std::collections::BTreeMap;

use tipfield_mesh::geometry::{
    Pair, Point, Vector, angle_between, cross, distance, dot, interpolate_linearly, length, minus, perpendicular_part,
    plus, plus_scaled, scaled, unit, with_canonical_sign,
};
use tipfield_mesh::{CellPoint, Mesh};
use tipfield_solver::CORNER_ANGLE;
use tipfield_solver::boundary_surface::{BoundarySurface, FrontEdge, direction_into_face};

use crate::integrand::Frame;

/// A node of a crack front, with its local frame.
#[derive(Clone, Copy)]
pub(super) struct FrontNode {
    pub node: usize,
    pub at: Point,
    pub is_corner: bool,
    /// The arc length from the beginning of the front.
    pub distance: f64,
    pub frame: Frame,
    /// The two ends of the step to the next front node, as points of one cell.
    step: [CellPoint; 2],
    /// The vector from the midpoint of the chord to the midpoint of the curved step to the next front node.
    midpoint_offset: Vector,
}

/// The kind of end that a segment of a front has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// The segment is a closed curve, so it has no end.
    Closed,
    Kink,
    SymmetryPlane,
    Surface,
}

/// A smooth part of a crack front. A closed segment repeats its first node at the end.
pub(super) struct FrontSegment {
    pub nodes: Vec<FrontNode>,
    pub ends: [End; 2],
    pub is_half: bool,
}

/// The closest point on a front segment to a given point, and the position of the given point relative to it.
#[derive(Clone, Copy)]
pub(super) struct ClosestPoint {
    /// The index in [`FrontSegment::nodes`] of the front node before the closest point.
    pub node: usize,
    /// The position of the closest point between that front node and the next, from 0 to 1.
    pub fraction: f64,
    pub frame: Frame,
    /// The coordinates x₁, x₂ and x₃ of the given point. x₃ is nearly zero, except beyond an end of the segment.
    pub offset: Vector,
}

/// An edge of a front, with its nodes ordered in the direction of the front.
struct DirectedEdge {
    front_edge: FrontEdge,
    nodes: Vec<(usize, CellPoint)>,
}

impl DirectedEdge {
    fn new(mesh: &Mesh, front_edge: FrontEdge) -> Self {
        let locals = mesh.cells()[front_edge.edge.cell].shape.edge_nodes(front_edge.edge.local);
        Self {
            front_edge,
            nodes: locals.iter().map(|&local| mesh.node_and_cell_point(front_edge.edge.cell, local)).collect(),
        }
    }

    fn ends(&self) -> [usize; 2] {
        [self.nodes[0].0, self.nodes[self.nodes.len() - 1].0]
    }

    /// The normal of the crack, with the sign that makes a right-handed frame with the direction of this edge.
    fn normal(&self, mesh: &Mesh) -> Vector {
        let [from, to] = self.ends().map(|node| mesh.nodes()[node]);
        let right_handed =
            cross(direction_into_face(mesh, self.front_edge.edge, self.front_edge.face), minus(to, from));
        let normal = mesh.normal(self.front_edge.face);
        scaled(dot(normal, right_handed).signum(), normal)
    }
}

/// Finds the segments of each front. The fronts are ordered by their first points: from left to right, then from bottom
/// to top, and then from back to front.
pub(super) fn find(surface: &BoundarySurface) -> Vec<Vec<FrontSegment>> {
    let mesh = surface.mesh;
    let edges = surface
        .edges
        .iter()
        .filter_map(|edge| surface.front_edge(edge))
        .map(|front_edge| DirectedEdge::new(mesh, front_edge));
    let mut fronts: Vec<Vec<FrontSegment>> =
        chains(mesh, edges.collect()).into_iter().map(|chain| split_at_kinks(surface, chain)).collect();
    fronts.sort_by_key(|segments| mesh.sort_key(segments[0].nodes[0].at));
    fronts
}

/// Joins edges end to end into chains, wherever exactly two edges meet.
fn chains(mesh: &Mesh, edges: Vec<DirectedEdge>) -> Vec<Vec<DirectedEdge>> {
    let mut at_node: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, edge) in edges.iter().enumerate() {
        edge.ends().into_iter().for_each(|node| at_node.entry(node).or_default().push(index));
    }
    let has_two_faces = |edge: usize| edges[edge].front_edge.opposite_face.is_some();
    let continues = |node: usize| matches!(at_node[&node][..], [a, b] if has_two_faces(a) == has_two_faces(b));
    let mut starts: Vec<(bool, [i64; 3], usize)> =
        at_node.keys().map(|&node| (continues(node), mesh.sort_key(mesh.nodes()[node]), node)).collect();
    starts.sort_unstable();
    let interior_nodes: Vec<usize> = at_node.keys().copied().filter(|&node| continues(node)).collect();
    let mut unused: Vec<Option<DirectedEdge>> = edges.into_iter().map(Some).collect();
    let mut chains = Vec::new();
    for (start, first) in starts.into_iter().flat_map(|(.., node)| at_node[&node].iter().map(move |&edge| (node, edge)))
    {
        let mut chain = Vec::new();
        let mut node = start;
        let mut next = unused[first].take();
        while let Some(mut edge) = next {
            if edge.ends()[0] != node {
                edge.nodes.reverse();
            }
            node = edge.ends()[1];
            chain.push(edge);
            next = interior_nodes
                .binary_search(&node)
                .ok()
                .and_then(|_| at_node[&node].iter().find_map(|&edge| unused[edge].take()));
        }
        if !chain.is_empty() {
            chains.push(oriented(mesh, chain));
        }
    }
    chains
}

/// Orients a chain. An open front runs toward the higher coordinate, so a front along z has the frame of a plane tip. A
/// closed front runs so that its normal points toward the higher coordinate.
fn oriented(mesh: &Mesh, mut chain: Vec<DirectedEdge>) -> Vec<DirectedEdge> {
    let [first, last] = [chain[0].ends()[0], chain[chain.len() - 1].ends()[1]];
    let orientation = match first == last {
        true => chain.iter().map(|edge| edge.normal(mesh)).fold([0.0; 3], plus),
        false => minus(mesh.nodes()[last], mesh.nodes()[first]),
    };
    if with_canonical_sign(orientation) != orientation {
        chain.reverse();
        chain.iter_mut().for_each(|edge| edge.nodes.reverse());
    }
    chain
}

/// Splits a chain of edges into smooth segments.
fn split_at_kinks(surface: &BoundarySurface, mut chain: Vec<DirectedEdge>) -> Vec<FrontSegment> {
    let mesh = surface.mesh;
    let is_smooth = |before: &DirectedEdge, after: &DirectedEdge| {
        let [from, at, to] =
            [before.nodes[before.nodes.len() - 2], after.nodes[0], after.nodes[1]].map(|(node, _)| mesh.nodes()[node]);
        angle_between(minus(at, from), minus(to, at)).max(angle_between(before.normal(mesh), after.normal(mesh)))
            < CORNER_ANGLE
    };
    let count = chain.len();
    let [first, last] = [chain[0].ends()[0], chain[count - 1].ends()[1]];
    let mut ends = [first, last].map(|node| if first == last { End::Kink } else { end_at(surface, node) });
    if first == last {
        match (0..count).find(|&k| !is_smooth(&chain[(k + count - 1) % count], &chain[k])) {
            Some(kink) => chain.rotate_left(kink),
            None => ends = [End::Closed; 2],
        }
    }
    let parts: Vec<&[DirectedEdge]> = chain.chunk_by(is_smooth).collect();
    let mut segments = Vec::new();
    let mut distance = 0.0;
    for (index, part) in parts.iter().enumerate() {
        let own =
            [if index == 0 { ends[0] } else { End::Kink }, if index + 1 == parts.len() { ends[1] } else { End::Kink }];
        let segment = FrontSegment::new(surface, part, own, distance);
        distance = segment.nodes[segment.nodes.len() - 1].distance;
        segments.push(segment);
    }
    segments
}

/// The normals of the planes of symmetry at a node.
fn symmetry_normals_at(surface: &BoundarySurface, node: usize) -> Vec<Vector> {
    let mesh = surface.mesh;
    let faces = mesh.cells_at_nodes()[node].iter().flat_map(|&cell| mesh.faces_of(cell as usize));
    let outer =
        faces.filter(|face| mesh.face_corners(*face).any(|corner| corner == node) && mesh.opposite(*face).is_none());
    outer.filter(|face| surface.symmetry_plane_shift(*face).is_some()).map(|face| mesh.normal(face)).collect()
}

/// The kind of end that an open front has at a node. A plane of symmetry counts as a surface until the front's
/// direction is known.
fn end_at(surface: &BoundarySurface, node: usize) -> End {
    let front_edges = surface
        .edges
        .iter()
        .filter(|edge| surface.mesh.edge_nodes(edge.edge).any(|own| own == node) && surface.front_edge(edge).is_some());
    if front_edges.count() > 1 { End::Kink } else { End::Surface }
}

impl FrontSegment {
    fn new(surface: &BoundarySurface, edges: &[DirectedEdge], ends: [End; 2], start: f64) -> Self {
        let mesh = surface.mesh;
        let mut front_nodes: Vec<FrontNode> = Vec::new();
        for edge in edges {
            let normal = edge.normal(mesh);
            for (k, &(node, cell_point)) in edge.nodes.iter().enumerate() {
                let at = mesh.nodes()[node];
                let step = [cell_point, edge.nodes.get(k + 1).map_or(cell_point, |next| next.1)];
                match front_nodes.last_mut() {
                    Some(last) if k == 0 => (last.frame[1], last.step) = (plus(last.frame[1], normal), step),
                    last => {
                        let distance = last.map_or(start, |last| last.distance + distance(last.at, at));
                        let is_corner = edge.ends().contains(&node);
                        front_nodes.push(FrontNode {
                            node,
                            at,
                            is_corner,
                            distance,
                            frame: [normal; 3],
                            step,
                            midpoint_offset: [0.0; 3],
                        });
                    }
                }
            }
        }
        let mut segment = Self { nodes: front_nodes, ends, is_half: edges[0].front_edge.opposite_face.is_none() };
        segment.set_frames(surface);
        for front_node in 0..segment.nodes.len() - 1 {
            let CellPoint { cell, reference } = segment.cell_point(front_node, 0.5);
            let chord_midpoint =
                interpolate_linearly(segment.nodes[front_node].at, segment.nodes[front_node + 1].at, 0.5);
            segment.nodes[front_node].midpoint_offset = minus(mesh.element(cell).position(reference), chord_midpoint);
        }
        segment
    }

    /// Sets the local frame of each front node. Its tangent is the tangent of the circle through it and its neighbours.
    fn set_frames(&mut self, surface: &BoundarySurface) {
        let last = self.nodes.len() - 1;
        let chord = |k: usize| minus(self.nodes[k + 1].at, self.nodes[k].at);
        let circle_tangent = |before: Vector, after: Vector| {
            unit(plus_scaled(scaled(dot(after, after), before), dot(before, before), after))
        };
        let mut tangents: Vec<Vector> =
            (0..=last).map(|k| circle_tangent(chord(k.max(1) - 1), chord(k.min(last - 1)))).collect();
        if self.is_closed() {
            [tangents[0], tangents[last]] = [circle_tangent(chord(last - 1), chord(0)); 2];
            [self.nodes[0].frame, self.nodes[last].frame] =
                [[plus(self.nodes[0].frame[1], self.nodes[last].frame[1]); 3]; 2];
        } else {
            for (end, [own, next]) in [[0, 1], [last, last - 1]].into_iter().enumerate() {
                tangents[own] = plus_scaled(tangents[next], -2.0, perpendicular_part(tangents[next], tangents[own]));
                let symmetry_normals = symmetry_normals_at(surface, self.nodes[own].node).into_iter();
                let mut facing = symmetry_normals.map(|normal| scaled(dot(normal, tangents[own]).signum(), normal));
                if let (End::Surface, Some(normal)) =
                    (self.ends[end], facing.find(|normal| angle_between(*normal, tangents[own]) < CORNER_ANGLE / 2.0))
                {
                    (tangents[own], self.ends[end]) = (normal, End::SymmetryPlane);
                }
            }
        }
        for (front_node, along) in self.nodes.iter_mut().zip(tangents) {
            front_node.frame = frame_of(front_node.frame[1], along);
        }
    }

    /// The middle of each edge on the smooth curve through the corner nodes, if the segment is a polygon of quadratic
    /// edges that are all straight. Each comes with the cell point of its node.
    pub fn smooth_midpoints(&self, surface: &BoundarySurface) -> Vec<(CellPoint, Point)> {
        let tolerance = surface.mesh.tolerance();
        let edges = Vec::from_iter(self.nodes.array_windows().step_by(2));
        let is_straight = |[from, middle, to]: &&[FrontNode; 3]| {
            !middle.is_corner && distance(middle.at, interpolate_linearly(from.at, to.at, 0.5)) <= tolerance
        };
        if edges.len() < 2 || !edges.iter().all(is_straight) {
            return Vec::new();
        }
        let mut corners = Self {
            nodes: self.nodes.iter().copied().step_by(2).collect(),
            ends: self.ends.map(|end| if end == End::SymmetryPlane { End::Surface } else { end }),
            is_half: self.is_half,
        };
        corners.set_frames(surface);
        let mut midpoints = Vec::new();
        for ([from, to], [_, middle, _]) in corners.nodes.array_windows().zip(edges) {
            // A circular arc with these end tangents lies this far from the middle of its chord.
            let [before, after] = [from, to].map(|corner| corner.frame[2]);
            let factor = distance(from.at, to.at) / (4.0 * (1.0 + length(plus(before, after)) / 2.0));
            let offset = scaled(factor, minus(before, after));
            midpoints.extend((length(offset) > 2.0 * tolerance).then(|| (middle.step[0], plus(middle.at, offset))));
        }
        midpoints
    }

    pub fn is_closed(&self) -> bool {
        self.ends[0] == End::Closed
    }

    pub fn closest_point(&self, point: Point) -> ClosestPoint {
        let squared_distance = |front_node: &FrontNode| dot(minus(point, front_node.at), minus(point, front_node.at));
        let mut nearest = (0, f64::INFINITY);
        for (index, front_node) in self.nodes.iter().enumerate() {
            if squared_distance(front_node) < nearest.1 {
                nearest = (index, squared_distance(front_node));
            }
        }
        self.closest_point_near(point, nearest.0)
    }

    /// Finds the closest point, starting the search at `front_node`. The result is the point of the front whose x₁–x₂
    /// plane contains `point`, so it moves smoothly even around a polygonal front.
    pub fn closest_point_near(&self, point: Point, front_node: usize) -> ClosestPoint {
        let steps = self.nodes.len() - 1;
        let signed_distance = |k: usize| dot(minus(point, self.nodes[k].at), self.nodes[k].frame[2]);
        let mut front_node = front_node.min(steps - 1);
        let is_behind = signed_distance(front_node) < 0.0;
        for _ in 0..steps {
            match is_behind {
                true if signed_distance(front_node) < 0.0 && (front_node > 0 || self.is_closed()) => {
                    front_node = (front_node + steps - 1) % steps
                }
                false if signed_distance(front_node + 1) > 0.0 && (front_node + 1 < steps || self.is_closed()) => {
                    front_node = (front_node + 1) % steps
                }
                _ => break,
            }
        }
        let [after, before] = [signed_distance(front_node).max(0.0), (-signed_distance(front_node + 1)).max(0.0)];
        let fraction = if after > 0.0 { after / (after + before) } else { 0.0 };
        let [from, to] = [&self.nodes[front_node], &self.nodes[front_node + 1]];
        let frame = frame_of(
            interpolate_linearly(from.frame[1], to.frame[1], fraction),
            unit(interpolate_linearly(from.frame[2], to.frame[2], fraction)),
        );
        let relative = minus(
            point,
            plus_scaled(
                interpolate_linearly(from.at, to.at, fraction),
                4.0 * fraction * (1.0 - fraction),
                from.midpoint_offset,
            ),
        );
        ClosestPoint { node: front_node, fraction, frame, offset: frame.map(|axis| dot(axis, relative)) }
    }

    /// The point at a `fraction` of the step from a front node to the next, as a point of a cell.
    pub fn cell_point(&self, front_node: usize, fraction: f64) -> CellPoint {
        let [from, to] = self.nodes[front_node].step;
        CellPoint { reference: interpolate_linearly(from.reference, to.reference, fraction), ..from }
    }

    /// The length of the step from a front node to the next.
    pub fn step(&self, front_node: usize) -> f64 {
        self.nodes[front_node + 1].distance - self.nodes[front_node].distance
    }

    /// The curvatures of the front: the rates at which the axes x₁ and x₂ rotate toward x₃ along it. The first is 1/a
    /// for a penny-shaped crack of radius a.
    pub fn curvatures(&self, closest: &ClosestPoint) -> Pair {
        let tangent_change = minus(self.nodes[closest.node].frame[2], self.nodes[closest.node + 1].frame[2]);
        [0, 1].map(|axis| dot(tangent_change, closest.frame[axis]) / self.step(closest.node))
    }
}

impl ClosestPoint {
    /// The distance of the given point from the front.
    pub fn distance(&self) -> f64 {
        length(self.offset)
    }

    /// Interpolates a `value`, which is given at each front node, linearly to the closest point.
    pub fn interpolate(&self, value: impl Fn(usize) -> f64) -> f64 {
        value(self.node) + self.fraction * (value(self.node + 1) - value(self.node))
    }
}

fn frame_of(normal: Vector, along: Vector) -> Frame {
    let normal = unit(perpendicular_part(normal, along));
    [cross(normal, along), normal, along]
}
