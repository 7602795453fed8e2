//! A front as a curve, with a frame at each point of it.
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
use tipfield_solver::boundary_surface::{BoundarySurface, FrontEdge, into_face};

use crate::integrand::Frame;

/// A node of a front.
#[derive(Clone, Copy)]
pub(super) struct FrontNode {
    pub node: usize,
    pub at: Point,
    pub is_corner: bool,
    /// From the beginning of the front.
    pub distance: f64,
    pub frame: Frame,
    /// The ends of the step to the next, in one cell.
    step: [CellPoint; 2],
    /// How far the middle of that step lies from that of its chord.
    bulge: Vector,
}

/// What a smooth part of a front ends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// Nothing, since it is closed.
    Itself,
    Kink,
    Mirror,
    Surface,
}

/// A smooth part of a front. A closed one has its first station again at the end.
pub(super) struct FrontSegment {
    pub nodes: Vec<FrontNode>,
    pub ends: [End; 2],
    pub is_half: bool,
}

/// Where a point lies from a leg.
#[derive(Clone, Copy)]
pub(super) struct ClosestPoint {
    /// The station before it, and the share of the way to the next.
    pub node: usize,
    pub fraction: f64,
    pub frame: Frame,
    /// x₁, x₂ and x₃. The last is about zero, but beyond an end.
    pub offset: Vector,
}

/// An edge of a front, with its nodes in the order that the front runs.
struct Link {
    rim: FrontEdge,
    nodes: Vec<(usize, CellPoint)>,
}

impl Link {
    fn new(mesh: &Mesh, rim: FrontEdge) -> Self {
        let locals = mesh.cells()[rim.edge.cell].shape.edge_nodes(rim.edge.local);
        Self { rim, nodes: locals.iter().map(|&local| mesh.node_and_cell_point(rim.edge.cell, local)).collect() }
    }

    fn ends(&self) -> [usize; 2] {
        [self.nodes[0].0, self.nodes[self.nodes.len() - 1].0]
    }

    /// The crack's normal that makes a right-handed frame with the way that it runs.
    fn normal(&self, mesh: &Mesh) -> Vector {
        let [from, to] = self.ends().map(|node| mesh.nodes()[node]);
        let handed = cross(into_face(mesh, self.rim.edge, self.rim.face), minus(to, from));
        let normal = mesh.normal(self.rim.face);
        scaled(dot(normal, handed).signum(), normal)
    }
}

/// The legs of each front. Fronts are in the order of their beginnings: from left to right, upward, and from the back.
pub(super) fn find(skin: &BoundarySurface) -> Vec<Vec<FrontSegment>> {
    let mesh = skin.mesh;
    let links = skin.edges.iter().filter_map(|fold| skin.front_edge(fold)).map(|rim| Link::new(mesh, rim));
    let mut fronts: Vec<Vec<FrontSegment>> =
        chains(mesh, links.collect()).into_iter().map(|chain| legs(skin, chain)).collect();
    fronts.sort_by_key(|legs| mesh.sort_key(legs[0].nodes[0].at));
    fronts
}

/// Joins links end to end, wherever just two meet.
fn chains(mesh: &Mesh, links: Vec<Link>) -> Vec<Vec<Link>> {
    let mut at_node: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, link) in links.iter().enumerate() {
        link.ends().into_iter().for_each(|node| at_node.entry(node).or_default().push(index));
    }
    let goes_on = |node: usize| matches!(at_node[&node][..], [a, b] if links[a].rim.opposite_face.is_some() == links[b].rim.opposite_face.is_some());
    let mut starts: Vec<(bool, [i64; 3], usize)> =
        at_node.keys().map(|&node| (goes_on(node), mesh.sort_key(mesh.nodes()[node]), node)).collect();
    starts.sort_unstable();
    let passed: Vec<usize> = at_node.keys().copied().filter(|&node| goes_on(node)).collect();
    let mut unused: Vec<Option<Link>> = links.into_iter().map(Some).collect();
    let mut chains = Vec::new();
    for (start, first) in starts.into_iter().flat_map(|(.., node)| at_node[&node].iter().map(move |&link| (node, link)))
    {
        let mut chain = Vec::new();
        let mut node = start;
        let mut next = unused[first].take();
        while let Some(mut link) = next {
            if link.ends()[0] != node {
                link.nodes.reverse();
            }
            node = link.ends()[1];
            chain.push(link);
            next = passed
                .binary_search(&node)
                .ok()
                .and_then(|_| at_node[&node].iter().find_map(|&link| unused[link].take()));
        }
        if !chain.is_empty() {
            chains.push(in_usual_sense(mesh, chain));
        }
    }
    chains
}

/// An open front runs toward the higher coordinate, so one along z has the frame of a plane tip. A closed one runs so that
/// its normal points that way.
fn in_usual_sense(mesh: &Mesh, mut chain: Vec<Link>) -> Vec<Link> {
    let [first, last] = [chain[0].ends()[0], chain[chain.len() - 1].ends()[1]];
    let telling = match first == last {
        true => chain.iter().map(|link| link.normal(mesh)).fold([0.0; 3], plus),
        false => minus(mesh.nodes()[last], mesh.nodes()[first]),
    };
    if with_canonical_sign(telling) != telling {
        chain.reverse();
        chain.iter_mut().for_each(|link| link.nodes.reverse());
    }
    chain
}

/// Splits a chain at its kinks.
fn legs(skin: &BoundarySurface, mut chain: Vec<Link>) -> Vec<FrontSegment> {
    let mesh = skin.mesh;
    let is_smooth = |before: &Link, after: &Link| {
        let [from, at, to] =
            [before.nodes[before.nodes.len() - 2], after.nodes[0], after.nodes[1]].map(|(node, _)| mesh.nodes()[node]);
        angle_between(minus(at, from), minus(to, at)).max(angle_between(before.normal(mesh), after.normal(mesh)))
            < CORNER_ANGLE
    };
    let count = chain.len();
    let [first, last] = [chain[0].ends()[0], chain[count - 1].ends()[1]];
    let mut ends = [first, last].map(|node| if first == last { End::Kink } else { end_at(skin, node) });
    if first == last {
        match (0..count).find(|&k| !is_smooth(&chain[(k + count - 1) % count], &chain[k])) {
            Some(kink) => chain.rotate_left(kink),
            None => ends = [End::Itself; 2],
        }
    }
    let parts: Vec<&[Link]> = chain.chunk_by(is_smooth).collect();
    let mut legs = Vec::new();
    let mut distance = 0.0;
    for (index, part) in parts.iter().enumerate() {
        let own =
            [if index == 0 { ends[0] } else { End::Kink }, if index + 1 == parts.len() { ends[1] } else { End::Kink }];
        let leg = FrontSegment::new(skin, part, own, distance);
        distance = leg.nodes[leg.nodes.len() - 1].distance;
        legs.push(leg);
    }
    legs
}

/// The normals of the planes of symmetry at a node.
fn mirrors_at(skin: &BoundarySurface, node: usize) -> Vec<Vector> {
    let mesh = skin.mesh;
    let faces = mesh.cells_at_nodes()[node].iter().flat_map(|&cell| mesh.faces_of(cell as usize));
    let outer =
        faces.filter(|face| mesh.face_corners(*face).any(|corner| corner == node) && mesh.opposite(*face).is_none());
    outer.filter(|face| skin.symmetry_plane_shift(*face).is_some()).map(|face| mesh.normal(face)).collect()
}

/// What an open front ends on at a node. A plane of symmetry counts as a surface until the front's direction is known.
fn end_at(skin: &BoundarySurface, node: usize) -> End {
    let rims = skin
        .edges
        .iter()
        .filter(|fold| skin.mesh.edge_nodes(fold.edge).any(|own| own == node) && skin.front_edge(fold).is_some());
    if rims.count() > 1 { End::Kink } else { End::Surface }
}

impl FrontSegment {
    fn new(skin: &BoundarySurface, links: &[Link], ends: [End; 2], start: f64) -> Self {
        let mesh = skin.mesh;
        let mut stations: Vec<FrontNode> = Vec::new();
        for link in links {
            let normal = link.normal(mesh);
            for (k, &(node, site)) in link.nodes.iter().enumerate() {
                let at = mesh.nodes()[node];
                let step = [site, link.nodes.get(k + 1).map_or(site, |next| next.1)];
                match stations.last_mut() {
                    Some(last) if k == 0 => (last.frame[1], last.step) = (plus(last.frame[1], normal), step),
                    last => {
                        let distance = last.map_or(start, |last| last.distance + distance(last.at, at));
                        let is_corner = link.ends().contains(&node);
                        stations.push(FrontNode {
                            node,
                            at,
                            is_corner,
                            distance,
                            frame: [normal; 3],
                            step,
                            bulge: [0.0; 3],
                        });
                    }
                }
            }
        }
        let mut leg = Self { nodes: stations, ends, is_half: links[0].rim.opposite_face.is_none() };
        leg.set_frames(skin);
        for station in 0..leg.nodes.len() - 1 {
            let CellPoint { cell, reference } = leg.site(station, 0.5);
            let of_chord = interpolate_linearly(leg.nodes[station].at, leg.nodes[station + 1].at, 0.5);
            leg.nodes[station].bulge = minus(mesh.element(cell).position(reference), of_chord);
        }
        leg
    }

    /// Each tangent is that of the circle through a station and its neighbours.
    fn set_frames(&mut self, skin: &BoundarySurface) {
        let last = self.nodes.len() - 1;
        let chord = |k: usize| minus(self.nodes[k + 1].at, self.nodes[k].at);
        let through = |before: Vector, after: Vector| {
            unit(plus_scaled(scaled(dot(after, after), before), dot(before, before), after))
        };
        let mut tangents: Vec<Vector> =
            (0..=last).map(|k| through(chord(k.max(1) - 1), chord(k.min(last - 1)))).collect();
        if self.is_closed() {
            [tangents[0], tangents[last]] = [through(chord(last - 1), chord(0)); 2];
            [self.nodes[0].frame, self.nodes[last].frame] =
                [[plus(self.nodes[0].frame[1], self.nodes[last].frame[1]); 3]; 2];
        } else {
            for (end, [own, next]) in [[0, 1], [last, last - 1]].into_iter().enumerate() {
                tangents[own] = plus_scaled(tangents[next], -2.0, perpendicular_part(tangents[next], tangents[own]));
                let mirrors = mirrors_at(skin, self.nodes[own].node).into_iter();
                let mut facing = mirrors.map(|normal| scaled(dot(normal, tangents[own]).signum(), normal));
                if let (End::Surface, Some(normal)) =
                    (self.ends[end], facing.find(|normal| angle_between(*normal, tangents[own]) < CORNER_ANGLE / 2.0))
                {
                    (tangents[own], self.ends[end]) = (normal, End::Mirror);
                }
            }
        }
        for (station, along) in self.nodes.iter_mut().zip(tangents) {
            station.frame = frame_of(station.frame[1], along);
        }
    }

    pub fn is_closed(&self) -> bool {
        self.ends[0] == End::Itself
    }

    pub fn closest_point(&self, point: Point) -> ClosestPoint {
        let square = |station: &FrontNode| dot(minus(point, station.at), minus(point, station.at));
        let mut nearest = (0, f64::INFINITY);
        for (index, station) in self.nodes.iter().enumerate() {
            if square(station) < nearest.1 {
                nearest = (index, square(station));
            }
        }
        self.closest_point_near(point, nearest.0)
    }

    /// The foot is where the plane of x₁ and x₂ holds the point, so it moves smoothly even round a polygon.
    pub fn closest_point_near(&self, point: Point, station: usize) -> ClosestPoint {
        let steps = self.nodes.len() - 1;
        let past = |k: usize| dot(minus(point, self.nodes[k].at), self.nodes[k].frame[2]);
        let mut station = station.min(steps - 1);
        let is_behind = past(station) < 0.0;
        for _ in 0..steps {
            match is_behind {
                true if past(station) < 0.0 && (station > 0 || self.is_closed()) => {
                    station = (station + steps - 1) % steps
                }
                false if past(station + 1) > 0.0 && (station + 1 < steps || self.is_closed()) => {
                    station = (station + 1) % steps
                }
                _ => break,
            }
        }
        let [after, before] = [past(station).max(0.0), (-past(station + 1)).max(0.0)];
        let share = if after > 0.0 { after / (after + before) } else { 0.0 };
        let [from, to] = [&self.nodes[station], &self.nodes[station + 1]];
        let frame = frame_of(
            interpolate_linearly(from.frame[1], to.frame[1], share),
            unit(interpolate_linearly(from.frame[2], to.frame[2], share)),
        );
        let arm = minus(
            point,
            plus_scaled(interpolate_linearly(from.at, to.at, share), 4.0 * share * (1.0 - share), from.bulge),
        );
        ClosestPoint { node: station, fraction: share, frame, offset: frame.map(|axis| dot(axis, arm)) }
    }

    pub fn site(&self, station: usize, share: f64) -> CellPoint {
        let [from, to] = self.nodes[station].step;
        CellPoint { reference: interpolate_linearly(from.reference, to.reference, share), ..from }
    }

    /// The length of the step from a station to the next.
    pub fn step(&self, station: usize) -> f64 {
        self.nodes[station + 1].distance - self.nodes[station].distance
    }

    /// How fast x₁ and x₂ turn toward x₃ along the front. The first is 1/a round a disc of radius a.
    pub fn curvatures(&self, foot: &ClosestPoint) -> Pair {
        let turn = minus(self.nodes[foot.node].frame[2], self.nodes[foot.node + 1].frame[2]);
        [0, 1].map(|axis| dot(turn, foot.frame[axis]) / self.step(foot.node))
    }
}

impl ClosestPoint {
    /// From the front.
    pub fn distance(&self) -> f64 {
        length(self.offset)
    }

    /// Of a value that each station has.
    pub fn between(&self, value: impl Fn(usize) -> f64) -> f64 {
        value(self.node) + self.fraction * (value(self.node + 1) - value(self.node))
    }
}

fn frame_of(normal: Vector, along: Vector) -> Frame {
    let normal = unit(perpendicular_part(normal, along));
    [cross(normal, along), normal, along]
}
