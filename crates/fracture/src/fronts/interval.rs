//! K and J along a stretch of a front, from the integrals.
//!
//! An advance θ = q φₖ straight ahead, where φₖ is a [spline](super::spline) of the distance along the front, gives
//!
//! ```text
//! J(θ) = ∫ J(s) θ₁ ds,          I(θ) = ∫ 2 K(s)/E′ θ₁ ds
//! ```
//!
//! J(s) and K(s)/E′ are sought as sums of the same splines, which smooths what uneven cells do to each node.

use std::ops::RangeInclusive;

use tipfield_mesh::Mesh;
use tipfield_mesh::element::gauss_legendre;
use tipfield_mesh::geometry::{dot, interpolate_linearly, length, minus, plus_scaled};

use super::curve::{ClosestPoint, End, FrontSegment};
use super::domain::IntegrationDomain;
use super::spline::{self, Parity, Splines};
use crate::integrand::Integrals;
use crate::rings::{INNER, OUTER, SMALLEST_DOMAIN, weight};

/// Edges of the front in a piece of a spline, as it should have them and at least. Tetrahedra lie unevenly, and need more.
const EDGES_IF_HEXAHEDRA: [f64; 2] = [2.0, 2.0];
const EDGES_IF_TETRAHEDRA: [f64; 2] = [12.0, 3.0];
/// K changes over about the distance to whatever is near. So there is a further piece for each stretch of so many times the
/// room, for each change of the room by this logarithm, and for the ends.
const ROOMS_A_PIECE: f64 = 1.6;
const CHANGE_A_PIECE: f64 = 0.5;
const PIECES_FOR_ENDS: f64 = 1.0;
/// Stations whose distances differ by this share of the stretch are at one place.
const ROUNDING: f64 = 1e-9;

/// The distances at which the pieces of the splines end, of which there are `least` or more. They lie alike from either end.
fn breaks(mesh: &Mesh, leg: &FrontSegment, room: &IntegrationDomain, corners: &[usize], least: usize) -> Vec<f64> {
    let [usual, fewest] = if mesh.cells()[0].shape.is_simplex() { EDGES_IF_TETRAHEDRA } else { EDGES_IF_HEXAHEDRA };
    let for_ends = if leg.is_closed() { 0.0 } else { PIECES_FOR_ENDS / (corners.len() - 1) as f64 };
    // How many pieces lie before each corner.
    let mut counts = vec![0.0];
    for edge in corners.array_windows() {
        let [from, to] = edge.map(|corner| room.radii[corner]);
        let length = leg.nodes[edge[1]].distance - leg.nodes[edge[0]].distance;
        let share = 1.0 / usual
            + length / (ROOMS_A_PIECE * from.midpoint(to))
            + (to / from).ln().abs() / CHANGE_A_PIECE
            + for_ends;
        counts.push(counts[counts.len() - 1] + share.min(1.0 / fewest));
    }
    let total = counts[counts.len() - 1];
    let pieces = ((total + ROUNDING) as usize).max(least);
    let at_count = |count: f64| {
        let edge = counts.partition_point(|&before| before <= count).min(counts.len() - 1) - 1;
        let [from, to] = [edge, edge + 1].map(|k| leg.nodes[corners[k]].distance);
        from + (count - counts[edge]) / (counts[edge + 1] - counts[edge]) * (to - from)
    };
    (0..=pieces).map(|piece| at_count(total * piece as f64 / pieces as f64)).collect()
}

/// Stations in a row that have room for a ring.
pub(super) struct FrontInterval<'a> {
    mesh: &'a Mesh,
    leg: &'a FrontSegment,
    room: &'a IntegrationDomain,
    feet: &'a [ClosestPoint],
    pub stations: RangeInclusive<usize>,
    splines: Splines,
    /// Whether each end lies on a plane of symmetry, where K_III vanishes and the others are level.
    is_mirrored: [bool; 2],
    /// The outer radius of each, as a share of the room.
    pub rings: Vec<f64>,
}

impl<'a> FrontInterval<'a> {
    pub fn all(
        mesh: &'a Mesh,
        leg: &'a FrontSegment,
        room: &'a IntegrationDomain,
        feet: &'a [ClosestPoint],
    ) -> Vec<Self> {
        let corners: Vec<usize> = (0..leg.nodes.len()).filter(|&k| leg.nodes[k].is_corner).collect();
        let has_room = |station: &usize| room.radii[*station] >= SMALLEST_DOMAIN.front * room.cell_sizes[*station];
        let runs =
            corners.chunk_by(|a, b| has_room(a) && has_room(b) && room.is_on_interface[*a] == room.is_on_interface[*b]);
        runs.filter(|run| run.len() > 1).map(|run| Self::new(mesh, leg, room, feet, run)).collect()
    }

    fn new(
        mesh: &'a Mesh,
        leg: &'a FrontSegment,
        room: &'a IntegrationDomain,
        feet: &'a [ClosestPoint],
        corners: &[usize],
    ) -> Self {
        let edges = corners.len() - 1;
        let stations = corners[0]..=corners[edges];
        let is_closed = leg.is_closed() && stations.clone().count() == leg.nodes.len();
        let degree = (corners[edges] - corners[0]).min(2);
        let breaks = breaks(mesh, leg, room, corners, if is_closed { degree + 1 } else { 1 });
        let clears_cells = |share: &f64| {
            2 * corners.iter().filter(|&&k| INNER * share * room.radii[k] >= room.cell_sizes[k]).count() > corners.len()
        };
        let rings = OUTER.into_iter().filter(|share| clears_cells(share) || *share == OUTER[OUTER.len() - 1]).collect();
        let is_mirrored =
            [0, 1].map(|end| leg.ends[end] == End::Mirror && corners[end * edges] == end * (leg.nodes.len() - 1));
        Self { mesh, leg, room, feet, stations, splines: Splines::new(&breaks, degree, is_closed), rings, is_mirrored }
    }

    fn distance_of(&self, node: usize) -> f64 {
        self.feet[node].between(|station| self.leg.nodes[station].distance)
    }

    /// Whether a node's foot lies on it.
    fn holds(&self, node: usize) -> bool {
        let [from, to] = [self.stations.start(), self.stations.end()].map(|&k| self.leg.nodes[k].distance);
        let slack = ROUNDING * (to - from);
        (from - slack..=to + slack).contains(&self.distance_of(node))
    }

    /// q at a corner of a cell.
    fn weight(&self, ring: f64, node: usize) -> f64 {
        let foot = &self.feet[node];
        let radius = ring * foot.between(|station| self.room.radii[station]);
        if radius > 0.0 { weight(radius, foot.distance()) } else { 0.0 }
    }

    /// Whether a cell has a part in its integrals.
    pub fn reaches(&self, cell: usize) -> bool {
        let cell = &self.mesh.cells()[cell];
        cell.corners().iter().any(|&node| self.weight(OUTER[OUTER.len() - 1], node as usize) > 0.0)
            && cell.nodes().iter().any(|&node| self.holds(node as usize))
    }

    /// q at each node of some cells. It is linear between their corners.
    fn weights(&self, ring: f64, cells: &[usize]) -> Vec<f64> {
        let mut weights = vec![0.0; self.feet.len()];
        for cell in cells.iter().map(|&cell| &self.mesh.cells()[cell]) {
            for (local, &node) in cell.nodes().iter().enumerate().filter(|(_, node)| self.holds(**node as usize)) {
                let corners = cell.nodes_at(cell.shape.corners_of_node(local));
                weights[node as usize] =
                    corners.clone().map(|corner| self.weight(ring, corner)).sum::<f64>() / corners.len() as f64;
            }
        }
        weights
    }

    /// The integrals for a unit length of the front, on one ring, at each station. `at_nodes` are those over `cells`.
    pub fn densities(&self, ring: f64, cells: &[usize], at_nodes: &[Integrals]) -> Vec<Integrals> {
        let weights = self.weights(ring, cells);
        let mut sums = vec![[0.0; 4]; self.splines.count];
        for node in (0..weights.len()).filter(|&node| weights[node] > 0.0) {
            for term in self.splines.at(self.distance_of(node)) {
                sums[term.function] = plus_scaled(sums[term.function], weights[node] * term.value, at_nodes[node]);
            }
        }
        let advances = self.advances(&weights);
        let [even, odd] = [Parity::Even, Parity::Odd]
            .map(|parity| spline::solve_mirrored(&advances, &sums, self.is_mirrored, parity));
        let sums = Vec::from_iter(even.into_iter().zip(odd).map(|([k1, k2, _, j], [_, _, k3, _])| [k1, k2, k3, j]));
        let at_station = |station: usize| {
            self.splines
                .at(self.leg.nodes[station].distance)
                .fold([0.0; 4], |sum, term| plus_scaled(sum, term.value, sums[term.function]))
        };
        self.stations.clone().map(at_station).collect()
    }

    /// `[k][j]` is ∫ φⱼ θ₁ ds for the advance that φₖ gives.
    fn advances(&self, weights: &[f64]) -> Vec<Vec<f64>> {
        const POINTS: usize = 3;
        let mut matrix = vec![vec![0.0; self.splines.count]; self.splines.count];
        for station in 0..self.leg.nodes.len() - 1 {
            let [from, to] = [0.0, 1.0].map(|share| self.leg.site(station, share));
            let element = self.mesh.element(from.cell);
            for point in gauss_legendre(POINTS) {
                let basis = element.shape.basis(interpolate_linearly(from.reference, to.reference, point.t));
                let shape = element.interpolate(&basis, self.mesh.nodes());
                let step =
                    point.weight * length(shape.gradient.map(|row| dot(row, minus(to.reference, from.reference))));
                let foot = self.leg.closest_point_near(shape.value, station);
                for (&node, value) in element.nodes.iter().zip(basis.values) {
                    let node = node as usize;
                    let advance = step * value * weights[node] * dot(self.feet[node].frame[0], foot.frame[0]);
                    for own in self.splines.at(self.distance_of(node)) {
                        for other in self.splines.at(foot.between(|k| self.leg.nodes[k].distance)) {
                            matrix[own.function][other.function] += advance * own.value * other.value;
                        }
                    }
                }
            }
        }
        matrix
    }
}
