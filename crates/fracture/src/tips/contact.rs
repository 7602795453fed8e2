//! The contact tractions on the crack faces near a tip.
//!
//! Near a closed tip, the nodal contact forces mostly reflect the error of the cells in the singular field, and the
//! integrals give those forces the largest weight. But the faces do not open there, so K_I = 0. This condition
//! determines the pressure on the few faces next to the tip. Where they slide, the same pressure gives their friction,
//! which K_II and J need. Where they stick, K_II = 0 too, unless they slid in an earlier step.

use std::collections::{BTreeMap, BTreeSet};

use tipfield_algebra::dense::least_squares;
use tipfield_algebra::vector;
use tipfield_mesh::Face;
use tipfield_mesh::geometry::{Pair, distance, xy};
use tipfield_results::ContactState;
use tipfield_solver::contact::{Crack, CrackEdge};
use tipfield_solver::{ContactNode, Solution};

use super::cracked_body::CrackedBody;
use super::domain::IntegrationDomain;
use super::geometry::TipGeometry;
use crate::rings::{CONTACT_ZONE, GAP_TOLERANCE};

/// The contact pressure is extrapolated to the tip from at least this many edges, which reach this multiple of the
/// distance at which they begin.
const MIN_FITTED_EDGES: usize = 4;
const DISTANCE_RATIO: f64 = 3.0;
/// A slip below this fraction of the largest displacement is the error of the solver.
const MIN_SLIP: f64 = 1e-6;

#[derive(Default)]
pub(super) struct ContactTractions {
    /// The pressure and the shear at each node of each face that contact loads.
    pub tractions: BTreeMap<Face, Vec<Pair>>,
    pub closed_tip: Option<ClosedTip>,
}

/// The crack faces next to a closed tip, on which the condition K_I = 0 determines the pressure.
pub(super) struct ClosedTip {
    pub faces: Vec<Face>,
    /// The shear that a change of the pressure causes, or `None` if the faces stick and have no slip.
    pub friction: Option<f64>,
    pub has_locked_slip: bool,
    /// The contact pressure at the tip, if enough cells behind it are closed.
    pub pressure: Option<Extrapolated>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Extrapolated {
    pub value: f64,
    pub error: f64,
}

impl ContactTractions {
    pub fn near(body: &CrackedBody, tip: &TipGeometry, domain: &IntegrationDomain) -> Self {
        let mut contact_tractions = Self::default();
        let solution = body.solution;
        for &index in BTreeSet::from_iter(domain.faces.iter().filter_map(|face| body.crack_of_face.get(face))) {
            let crack = &solution.equations.contact.cracks[index];
            let nodes = &body.contact[index].nodes;
            for edge in &crack.edges {
                contact_tractions.set(edge, edge.nodes.iter().map(|&k| [nodes[k].pressure, nodes[k].shear]).collect());
            }
            let behind = EdgesBehindTip::new(solution, crack, nodes, tip, domain);
            let Some(edges) = behind.closed_edges() else { continue };
            let coefficient = solution.equations.problem.friction.unwrap_or_default();
            let sliding = behind.nodes_of(edges).find(|node| node.state != ContactState::Sticking);
            let mut friction =
                if tip.is_half() { Some(0.0) } else { sliding.map(|node| coefficient * slip_in_step(node).signum()) };
            let has_locked_slip = !tip.is_half() && behind.has_locked_slip();
            if has_locked_slip {
                // The shear is not at its limit, so the faces keep their computed tractions.
                friction = Some(behind.shear_by_pressure().clamp(-coefficient, coefficient));
            } else if let Some(friction) = friction {
                // Any smooth pressure is a valid initial value. The outermost face has the smallest error.
                let outermost = &edges[edges.len() - 1].nodes;
                let pressure = outermost.iter().map(|&k| nodes[k].pressure).sum::<f64>() / outermost.len() as f64;
                edges.iter().for_each(|edge| {
                    contact_tractions.set(edge, vec![[pressure, friction * pressure]; edge.nodes.len()])
                });
            }
            let faces = edges.iter().flat_map(|edge| edge.right.into_iter().chain([edge.left])).collect();
            contact_tractions.closed_tip =
                Some(ClosedTip { faces, friction, has_locked_slip, pressure: behind.pressure_at_tip(edges.len()) });
        }
        contact_tractions
    }

    fn set(&mut self, edge: &CrackEdge, nodal: Vec<Pair>) {
        if nodal.iter().any(|traction| *traction != [0.0; 2]) || self.tractions.contains_key(&edge.left) {
            self.tractions.extend(edge.right.map(|right| (right, nodal.iter().rev().copied().collect())));
            self.tractions.insert(edge.left, nodal);
        }
    }
}

fn slip_in_step(node: &ContactNode) -> f64 {
    node.slip - node.earlier_slip
}

/// The edges of one crack within the integration domain of a tip, from the tip backward. The list is empty if the tip
/// belongs to another crack.
struct EdgesBehindTip<'a> {
    edges: Vec<&'a CrackEdge>,
    nodes: &'a [ContactNode],
    tip: &'a TipGeometry,
    /// The distance over which the error of the cells at the tip disturbs the contact. It covers more cells as the mesh
    /// is refined.
    disturbed_radius: f64,
    is_adapted: bool,
    largest_displacement: f64,
}

impl<'a> EdgesBehindTip<'a> {
    fn new(
        solution: &Solution,
        crack: &'a Crack,
        nodes: &'a [ContactNode],
        tip: &'a TipGeometry,
        domain: &IntegrationDomain,
    ) -> Self {
        let is_at_tip = |edge: &&CrackEdge| solution.mesh().ends(edge.left).contains(&tip.node);
        let mut edges = Vec::from_iter(&crack.edges);
        if !edges.first().is_some_and(is_at_tip) {
            edges.reverse();
        }
        let has_tip = edges.first().is_some_and(is_at_tip);
        edges.truncate(
            edges.iter().take_while(|edge| has_tip && domain.faces.binary_search(&edge.left).is_ok()).count(),
        );
        Self {
            edges,
            nodes,
            tip,
            is_adapted: solution.mesh().is_adapted(),
            largest_displacement: vector::max_norm(&solution.u),
            disturbed_radius: (CONTACT_ZONE.tip * tip.cell_size).max((tip.cell_size * domain.radius).sqrt()),
        }
    }

    /// The contact nodes of `edges`, except the tip itself.
    fn nodes_of(&self, edges: &[&'a CrackEdge]) -> impl Iterator<Item = &'a ContactNode> {
        edges.iter().flat_map(|edge| &edge.nodes).map(|&k| &self.nodes[k]).filter(|node| xy(node.at) != self.tip.at)
    }

    /// The closed nodes whose tractions the error of the cells at the tip disturbs.
    fn disturbed_nodes(&self) -> impl Iterator<Item = &'a ContactNode> {
        let is_near = |node: &&ContactNode| distance(xy(node.at), self.tip.at) <= self.disturbed_radius;
        self.nodes_of(&self.edges).filter(is_near).filter(|node| node.state != ContactState::Open)
    }

    /// Whether some node near the tip sticks, and has slip from earlier steps beyond the error of the solver.
    fn has_locked_slip(&self) -> bool {
        let has_slip = |node: &ContactNode| node.earlier_slip.abs() > MIN_SLIP * self.largest_displacement;
        self.disturbed_nodes().any(|node| node.state == ContactState::Sticking && has_slip(node))
    }

    /// The slope of the shear against the pressure near the tip. The error of the pressure caused that much friction when
    /// the faces last slid, and the locked slip keeps it.
    fn shear_by_pressure(&self) -> f64 {
        let (pressures, shears): (Vec<f64>, Vec<f64>) =
            self.disturbed_nodes().map(|node| (node.pressure, node.shear)).unzip();
        if pressures.len() < 2 {
            return 0.0;
        }
        Some(least_squares(&[vec![1.0; pressures.len()], pressures], &shears)[1])
            .filter(|slope| slope.is_finite())
            .unwrap_or(0.0)
    }

    /// Extrapolates the mean pressures of the edges beyond the first `skipped` along a straight line. The difference
    /// from a parabola is the error.
    fn pressure_at_tip(&self, skipped: usize) -> Option<Extrapolated> {
        let mut distances: Vec<f64> = Vec::new();
        let mut pressures = Vec::new();
        for edge in &self.edges[skipped..] {
            let nodes = Vec::from_iter(edge.nodes.iter().map(|&k| &self.nodes[k]));
            let is_enough =
                distances.len() >= MIN_FITTED_EDGES && distances[distances.len() - 1] >= DISTANCE_RATIO * distances[0];
            if is_enough || nodes.iter().any(|node| node.state == ContactState::Open) {
                break;
            }
            // These are the weights of Simpson's rule and of the trapezoidal rule.
            let weights: &[f64] = if nodes.len() == 3 { &[1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0] } else { &[0.5, 0.5] };
            let mean =
                |value: &dyn Fn(&ContactNode) -> f64| nodes.iter().zip(weights).map(|(node, w)| w * value(node)).sum();
            distances.push(mean(&|node| distance(xy(node.at), self.tip.at)));
            pressures.push(mean(&|node| node.pressure));
        }
        if distances.len() < MIN_FITTED_EDGES {
            return None;
        }
        let powers = [0, 1, 2].map(|power| Vec::from_iter(distances.iter().map(|r| (r / distances[0]).powi(power))));
        let [line, parabola] = [2, 3].map(|terms| least_squares(&powers[..terms], &pressures)[0]);
        Some(Extrapolated { value: line, error: (line - parabola).abs() })
    }

    /// The edges on which the condition K_I = 0 determines the pressure, or `None` if the tip is open.
    fn closed_edges(&self) -> Option<&[&'a CrackEdge]> {
        let edge_nodes = |index: usize| self.nodes_of(&self.edges[index..=index]);
        let is_closed = |index: &usize| edge_nodes(*index).all(|node| node.state != ContactState::Open);
        let is_near =
            |index: &usize| edge_nodes(*index).any(|node| distance(xy(node.at), self.tip.at) <= self.disturbed_radius);
        // Discretisation error alone may close the first edge, so a later edge must be closed too.
        let first = usize::from(self.edges.len() > 1);
        let first_closed =
            (first..self.edges.len()).take_while(|index| *index == first || is_near(index)).find(is_closed)?;
        let slip = edge_nodes(0).map(|node| node.slip.abs()).fold(0.0, f64::max);
        // Discretisation error may open the first edge slightly, but no later edge. An adapted mesh has cells of every
        // size near the tip, and each size has an error of its own.
        let is_spurious_gap = |node: &ContactNode| {
            let is_on_first_edge = edge_nodes(0).any(|first| first.at == node.at);
            (is_on_first_edge && node.gap <= GAP_TOLERANCE * slip)
                || (self.is_adapted && node.gap <= GAP_TOLERANCE * node.slip.abs())
        };
        if self
            .nodes_of(&self.edges[..first_closed])
            .any(|node| node.state == ContactState::Open && !is_spurious_gap(node))
        {
            return None;
        }
        let continues = |index: &usize| {
            let has_same_state = |node: &ContactNode| {
                edge_nodes(first_closed)
                    .all(|other| other.state == node.state && slip_in_step(other) * slip_in_step(node) >= 0.0)
            };
            is_near(index) && edge_nodes(*index).all(has_same_state)
        };
        Some(&self.edges[..=first_closed + (first_closed + 1..self.edges.len()).take_while(continues).count()])
    }
}
