//! Computes the stress intensity factors K and the J-integral along an interval of a front, from the domain integrals.
//!
//! Let φₖ be a [spline](super::spline) in the arc length s. The virtual crack extension θ = q φₖ straight ahead gives
//!
//! ```text
//! J(θ) = ∫ J(s) θ₁ ds,          I(θ) = ∫ 2 K(s)/E′ θ₁ ds
//! ```
//!
//! J(s) and K(s)/E′ are expanded in the same splines. This smooths the scatter between nodes that irregular cells
//! cause.

use std::ops::RangeInclusive;

use tipfield_mesh::Mesh;
use tipfield_mesh::element::gauss_legendre;
use tipfield_mesh::geometry::{dot, interpolate_linearly, length, minus, plus_scaled};

use super::curve::{ClosestPoint, End, FrontSegment};
use super::domain::IntegrationDomain;
use super::spline::{self, Parity, Splines};
use crate::integrand::Integrals;
use crate::rings::{INNER_FRACTION, OUTER_FRACTIONS, OUTERMOST_FRACTION, SMALLEST_DOMAIN, weight};

/// The usual and the minimum number of front edges in a knot span, on a mesh of hexahedra.
const EDGES_IF_HEXAHEDRA: [f64; 2] = [2.0, 2.0];
/// The usual and the minimum number of front edges in a knot span, on a mesh of tetrahedra, which is less regular.
const EDGES_IF_TETRAHEDRA: [f64; 2] = [12.0, 3.0];
/// On an adapted mesh, the cells of the rings are far longer than the edges of the front. They cannot represent a
/// spline that is shorter than a few of them, so a span has at least this many.
const RING_CELLS_PER_SPAN: f64 = 3.0;
/// One knot span is added for each length of front that is this many times the tube's radius. K varies over about the
/// distance to the nearest obstacle, which that radius measures.
const RADII_PER_SPAN: f64 = 1.6;
/// One knot span is added each time that the logarithm of the tube's radius changes by this amount.
const LOG_RADIUS_CHANGE_PER_SPAN: f64 = 0.5;
/// The number of knot spans that are added for the ends of an open front.
const SPANS_FOR_ENDS: f64 = 1.0;
/// Two arc lengths count as equal if they differ by less than this fraction of the interval.
const ROUNDING: f64 = 1e-9;

/// The arc lengths at which the knot spans end. They do not depend on the direction of the front.
fn breaks(
    mesh: &Mesh,
    segment: &FrontSegment,
    domain: &IntegrationDomain,
    closest_points: &[ClosestPoint],
    corners: &[usize],
    minimum_spans: usize,
) -> Vec<f64> {
    let [usual, fewest] = if mesh.cells()[0].shape.is_simplex() { EDGES_IF_TETRAHEDRA } else { EDGES_IF_HEXAHEDRA };
    let for_ends = if segment.is_closed() { 0.0 } else { SPANS_FOR_ENDS / (corners.len() - 1) as f64 };
    let min_span = if mesh.is_adapted() {
        RING_CELLS_PER_SPAN * relative_ring_cell_size(mesh, domain, closest_points)
    } else {
        0.0
    };
    // The number of spans before each corner node, as a real number.
    let mut counts = vec![0.0];
    for edge in corners.array_windows() {
        let [from, to] = edge.map(|corner| domain.radii[corner]);
        let length = segment.nodes[edge[1]].distance - segment.nodes[edge[0]].distance;
        let increment = f64::min(1.0 / usual, length / (min_span * from.midpoint(to)))
            + length / (RADII_PER_SPAN * from.midpoint(to))
            + (to / from).ln().abs() / LOG_RADIUS_CHANGE_PER_SPAN
            + for_ends;
        counts.push(counts[counts.len() - 1] + increment.min(1.0 / fewest));
    }
    let total = counts[counts.len() - 1];
    let spans = ((total + ROUNDING) as usize).max(minimum_spans);
    let at_count = |count: f64| {
        let edge = counts.partition_point(|&before| before <= count).min(counts.len() - 1) - 1;
        let [from, to] = [edge, edge + 1].map(|k| segment.nodes[corners[k]].distance);
        from + (count - counts[edge]) / (counts[edge + 1] - counts[edge]) * (to - from)
    };
    (0..=spans).map(|span| at_count(total * span as f64 / spans as f64)).collect()
}

/// The mean size of the cells that the outermost ring crosses, relative to the radius of the tube.
fn relative_ring_cell_size(mesh: &Mesh, domain: &IntegrationDomain, closest_points: &[ClosestPoint]) -> f64 {
    let radius = |node: &u32| closest_points[*node as usize].interpolate(|front_node| domain.radii[front_node]);
    let is_inside = |node: &u32| closest_points[*node as usize].distance() < OUTERMOST_FRACTION * radius(node);
    let corners = |cell: usize| mesh.cells()[cell].corners().iter();
    let crossed = mesh.cells_where(|cell| corners(cell).any(is_inside) && !corners(cell).all(is_inside));
    let relative_size = |&cell: &usize| mesh.cell_diameter(cell) / corners(cell).map(radius).fold(0.0, f64::max);
    crossed.iter().map(relative_size).sum::<f64>() / crossed.len().max(1) as f64
}

/// A sequence of consecutive front nodes around which a ring fits.
pub(super) struct FrontInterval<'a> {
    pub mesh: &'a Mesh,
    segment: &'a FrontSegment,
    domain: &'a IntegrationDomain,
    closest_points: &'a [ClosestPoint],
    pub front_nodes: RangeInclusive<usize>,
    splines: Splines,
    /// Whether each end lies on a plane of symmetry, where K_III is zero and the other values have a zero derivative.
    is_on_symmetry_plane: [bool; 2],
    /// The outer radius of each ring, as a fraction of the tube's radius.
    pub rings: Vec<f64>,
}

impl<'a> FrontInterval<'a> {
    pub fn all(
        mesh: &'a Mesh,
        segment: &'a FrontSegment,
        domain: &'a IntegrationDomain,
        closest_points: &'a [ClosestPoint],
    ) -> Vec<Self> {
        let corners: Vec<usize> = (0..segment.nodes.len()).filter(|&k| segment.nodes[k].is_corner).collect();
        let fits_ring =
            |front_node: &usize| domain.radii[*front_node] >= SMALLEST_DOMAIN.front * domain.cell_sizes[*front_node];
        let runs = corners
            .chunk_by(|a, b| fits_ring(a) && fits_ring(b) && domain.is_on_interface[*a] == domain.is_on_interface[*b]);
        runs.filter(|run| run.len() > 1).map(|run| Self::new(mesh, segment, domain, closest_points, run)).collect()
    }

    fn new(
        mesh: &'a Mesh,
        segment: &'a FrontSegment,
        domain: &'a IntegrationDomain,
        closest_points: &'a [ClosestPoint],
        corners: &[usize],
    ) -> Self {
        let edges = corners.len() - 1;
        let front_nodes = corners[0]..=corners[edges];
        let is_closed = segment.is_closed() && front_nodes.clone().count() == segment.nodes.len();
        let degree = (corners[edges] - corners[0]).min(2);
        let breaks = breaks(mesh, segment, domain, closest_points, corners, if is_closed { degree + 1 } else { 1 });
        let clears_cells = |fraction: &f64| {
            2 * corners.iter().filter(|&&k| INNER_FRACTION * fraction * domain.radii[k] >= domain.cell_sizes[k]).count()
                > corners.len()
        };
        let rings = OUTER_FRACTIONS
            .into_iter()
            .filter(|fraction| clears_cells(fraction) || *fraction == OUTERMOST_FRACTION)
            .collect();
        let is_on_symmetry_plane = [0, 1].map(|end| {
            segment.ends[end] == End::SymmetryPlane && corners[end * edges] == end * (segment.nodes.len() - 1)
        });
        Self {
            mesh,
            segment,
            domain,
            closest_points,
            front_nodes,
            splines: Splines::new(&breaks, degree, is_closed),
            rings,
            is_on_symmetry_plane,
        }
    }

    fn distance_of(&self, node: usize) -> f64 {
        self.closest_points[node].interpolate(|front_node| self.segment.nodes[front_node].distance)
    }

    /// Whether the closest point of a mesh node lies in this interval.
    fn contains(&self, node: usize) -> bool {
        let [from, to] = [self.front_nodes.start(), self.front_nodes.end()].map(|&k| self.segment.nodes[k].distance);
        let tolerance = ROUNDING * (to - from);
        (from - tolerance..=to + tolerance).contains(&self.distance_of(node))
    }

    /// The weight function q at a corner node of a cell.
    fn weight(&self, ring: f64, node: usize) -> f64 {
        let closest = &self.closest_points[node];
        let radius = ring * closest.interpolate(|front_node| self.domain.radii[front_node]);
        if radius > 0.0 { weight(radius, closest.distance()) } else { 0.0 }
    }

    /// Whether a cell contributes to the integrals of this interval on a ring.
    pub fn overlaps(&self, cell: usize, ring: f64) -> bool {
        let cell = &self.mesh.cells()[cell];
        cell.corners().iter().any(|&node| self.weight(ring, node as usize) > 0.0)
            && cell.nodes().iter().any(|&node| self.contains(node as usize))
    }

    /// The weight function q at each node of `cells`. It is linear between their corners.
    fn weights(&self, ring: f64, cells: &[usize]) -> Vec<f64> {
        let mut weights = vec![0.0; self.closest_points.len()];
        for cell in cells.iter().map(|&cell| &self.mesh.cells()[cell]) {
            for (local, &node) in cell.nodes().iter().enumerate().filter(|(_, node)| self.contains(**node as usize)) {
                let corners = cell.nodes_at(cell.shape.corners_of_node(local));
                weights[node as usize] =
                    corners.clone().map(|corner| self.weight(ring, corner)).sum::<f64>() / corners.len() as f64;
            }
        }
        weights
    }

    /// The integrals per unit length of the front at each front node, for one ring. `at_nodes` holds the nodal
    /// integrals over `cells`.
    pub fn densities(&self, ring: f64, cells: &[usize], at_nodes: &[Integrals]) -> Vec<Integrals> {
        let weights = self.weights(ring, cells);
        let mut sums = vec![[0.0; 4]; self.splines.count];
        for node in (0..weights.len()).filter(|&node| weights[node] > 0.0) {
            for term in self.splines.at(self.distance_of(node)) {
                sums[term.function] = plus_scaled(sums[term.function], weights[node] * term.value, at_nodes[node]);
            }
        }
        let mass_matrix = self.mass_matrix(&weights);
        let [even, odd] = [Parity::Even, Parity::Odd]
            .map(|parity| spline::solve_with_symmetry(&mass_matrix, &sums, self.is_on_symmetry_plane, parity));
        let sums = Vec::from_iter(even.into_iter().zip(odd).map(|([k1, k2, _, j], [_, _, k3, _])| [k1, k2, k3, j]));
        let at_front_node = |front_node: usize| {
            self.splines
                .at(self.segment.nodes[front_node].distance)
                .fold([0.0; 4], |sum, term| plus_scaled(sum, term.value, sums[term.function]))
        };
        self.front_nodes.clone().map(at_front_node).collect()
    }

    /// The mass matrix of the splines: `[k][j]` is ∫ φⱼ θ₁ ds for the virtual crack extension θ that φₖ gives.
    fn mass_matrix(&self, weights: &[f64]) -> Vec<Vec<f64>> {
        const POINTS: usize = 3;
        let mut matrix = vec![vec![0.0; self.splines.count]; self.splines.count];
        for front_node in 0..self.segment.nodes.len() - 1 {
            let [from, to] = [0.0, 1.0].map(|fraction| self.segment.cell_point(front_node, fraction));
            let element = self.mesh.element(from.cell);
            for point in gauss_legendre(POINTS) {
                let basis = element.shape.basis(interpolate_linearly(from.reference, to.reference, point.t));
                let shape = element.interpolate(&basis, self.mesh.nodes());
                let step =
                    point.weight * length(shape.gradient.map(|row| dot(row, minus(to.reference, from.reference))));
                let closest = self.segment.closest_point_near(shape.value, front_node);
                for (&node, value) in element.nodes.iter().zip(basis.values) {
                    let node = node as usize;
                    let advance =
                        step * value * weights[node] * dot(self.closest_points[node].frame[0], closest.frame[0]);
                    for own in self.splines.at(self.distance_of(node)) {
                        for other in self.splines.at(closest.interpolate(|k| self.segment.nodes[k].distance)) {
                            matrix[own.function][other.function] += advance * own.value * other.value;
                        }
                    }
                }
            }
        }
        matrix
    }
}
