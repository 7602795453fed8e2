//! The tractions that contact puts on the faces near a tip.
//!
//! Beside a shut tip the nodal forces mostly answer to what its cells miss of the singular field, and the integrals
//! weigh them most. But there the faces do not open, so K_I = 0, and that fixes the pressure on the last few faces. Where
//! they slide, the same pressure gives their friction, which K_II and J need. Where they stick, K_II = 0 too.

use std::collections::BTreeMap;

use tipfield_mesh::Face;
use tipfield_mesh::geometry::{Pair, distance, xy};
use tipfield_results::ContactState;
use tipfield_solver::contact::{Crack, CrackEdge};
use tipfield_solver::{ContactNode, CrackContact, Solution};

use super::domain::IntegrationDomain;
use super::geometry::TipGeometry;
use crate::rings::{CONTACT_ZONE, NOISE_OF_GAP};

#[derive(Default)]
pub(super) struct Pressed {
    /// The pressure and the shear at each node of each face that contact loads.
    pub tractions: BTreeMap<Face, Vec<Pair>>,
    pub shut: Option<ShutTip>,
}

/// The last faces before a tip that is shut.
pub(super) struct ShutTip {
    pub faces: Vec<Face>,
    /// The shear for each unit of pressure, or `None` if the faces stick.
    pub friction: Option<f64>,
}

impl Pressed {
    pub fn near(solution: &Solution, cracks: &[CrackContact], front: &TipGeometry, room: &IntegrationDomain) -> Self {
        let mut pressed = Self::default();
        for (crack, CrackContact { nodes, .. }) in solution.equations.contact.cracks.iter().zip(cracks) {
            for edge in &crack.edges {
                pressed.set(edge, edge.nodes.iter().map(|&k| [nodes[k].pressure, nodes[k].shear]).collect());
            }
            let behind = Behind::new(solution, crack, nodes, front, room);
            let Some(edges) = behind.shut_edges() else { continue };
            let sliding = behind.nodes_of(edges).find(|node| node.state != ContactState::Sticking);
            let coefficient = solution.equations.problem.friction.unwrap_or_default();
            let friction =
                if front.is_half() { Some(0.0) } else { sliding.map(|node| coefficient * node.slip.signum()) };
            if let Some(friction) = friction {
                // Any smooth pressure serves as a start. That of the outermost face is the least disturbed.
                let outermost = &edges[edges.len() - 1].nodes;
                let pressure = outermost.iter().map(|&k| nodes[k].pressure).sum::<f64>() / outermost.len() as f64;
                edges
                    .iter()
                    .for_each(|edge| pressed.set(edge, vec![[pressure, friction * pressure]; edge.nodes.len()]));
            }
            let faces = edges.iter().flat_map(|edge| edge.right.into_iter().chain([edge.left])).collect();
            pressed.shut = Some(ShutTip { faces, friction });
        }
        pressed
    }

    fn set(&mut self, edge: &CrackEdge, along: Vec<Pair>) {
        if along.iter().any(|traction| *traction != [0.0; 2]) || self.tractions.contains_key(&edge.left) {
            self.tractions.extend(edge.right.map(|right| (right, along.iter().rev().copied().collect())));
            self.tractions.insert(edge.left, along);
        }
    }
}

/// The edges of one crack within the room of a tip, from that tip backward. There are none if it is another crack's.
struct Behind<'a> {
    edges: Vec<&'a CrackEdge>,
    nodes: &'a [ContactNode],
    front: &'a TipGeometry,
    /// The error of the tip's cells disturbs the contact this far back. That is ever more cells as they shrink.
    reach: f64,
}

impl<'a> Behind<'a> {
    fn new(
        solution: &Solution,
        crack: &'a Crack,
        nodes: &'a [ContactNode],
        front: &'a TipGeometry,
        room: &IntegrationDomain,
    ) -> Self {
        let is_at_tip = |edge: &&CrackEdge| solution.mesh().ends(edge.left).contains(&front.node);
        let mut edges = Vec::from_iter(&crack.edges);
        if !edges.first().is_some_and(is_at_tip) {
            edges.reverse();
        }
        let has_tip = edges.first().is_some_and(is_at_tip);
        edges.truncate(edges.iter().take_while(|edge| has_tip && room.faces.binary_search(&edge.left).is_ok()).count());
        Self {
            edges,
            nodes,
            front,
            reach: (CONTACT_ZONE.tip * front.cell_size).max((front.cell_size * room.radius).sqrt()),
        }
    }

    /// The nodes of some edges, but for the tip itself.
    fn nodes_of(&self, edges: &[&'a CrackEdge]) -> impl Iterator<Item = &'a ContactNode> {
        edges.iter().flat_map(|edge| &edge.nodes).map(|&k| &self.nodes[k]).filter(|node| xy(node.at) != self.front.at)
    }

    /// The edges on which the pressure is left to be found, if the tip is shut.
    fn shut_edges(&self) -> Option<&[&'a CrackEdge]> {
        let own = |index: usize| self.nodes_of(&self.edges[index..=index]);
        let is_shut = |index: &usize| own(*index).all(|node| node.state != ContactState::Open);
        let is_near = |index: &usize| own(*index).any(|node| distance(xy(node.at), self.front.at) <= self.reach);
        // The first edge may be shut by the mesh's error alone, so a later one must be shut too.
        let first = usize::from(self.edges.len() > 1);
        let shut = (first..self.edges.len()).take_while(|index| *index == first || is_near(index)).find(is_shut)?;
        let slip = own(0).map(|node| node.slip.abs()).fold(0.0, f64::max);
        // The mesh's error may open the first edge a little, but no later one.
        let is_noise = |node: &ContactNode| own(0).any(|first| first.at == node.at) && node.gap <= NOISE_OF_GAP * slip;
        if self.nodes_of(&self.edges[..shut]).any(|node| node.state == ContactState::Open && !is_noise(node)) {
            return None;
        }
        let goes_on = |index: &usize| {
            let is_alike =
                |node: &ContactNode| own(shut).all(|other| other.state == node.state && other.slip * node.slip >= 0.0);
            is_near(index) && own(*index).all(is_alike)
        };
        Some(&self.edges[..=shut + (shut + 1..self.edges.len()).take_while(goes_on).count()])
    }
}
