//! Contact between the faces of cracks, from node to node, with Coulomb's friction.
//!
//! Each pair of nodes has a constraint across the crack, and one or in a solid two along it. Their multipliers give the force on the left
//! face, and the jump is the displacement of that face less the other's.

mod coulomb;
mod pairs;
mod plane;
mod solid;
mod stiffness;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use coulomb::contact_state;
pub use pairs::NodePair;
pub use plane::{Crack, CrackEdge};
pub use solid::Surface;
use tipfield_algebra::{AffineTerm, ConstraintStatus, Dof, MultiplierConstraint, Term};
use tipfield_fem::{Body, ReferenceScales};
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{Point, Vector, xy};

use crate::boundary_surface::BoundarySurface;
use crate::dirichlet::DirichletConstraints;
use crate::{Problem, ProblemError};

/// Supports set a jump if its square, taken over the free unknowns alone, is below this.
const SET: f64 = 1e-12;
pub(crate) const NO_CRACK: &str = "the mesh has no crack whose faces could touch";

#[derive(Default)]
pub struct Contact {
    pub pairs: Vec<NodePair>,
    /// Those of a plane body, or else of a solid.
    pub cracks: Vec<Crack>,
    pub surfaces: Vec<Surface>,
    /// How many constraints a pair has.
    pub axes: usize,
    /// Those of each pair in turn, on unknowns that are counted from their leaders.
    pub constraints: Arc<[MultiplierConstraint]>,
}

impl Contact {
    pub fn new(
        problem: &Problem,
        body: &Body,
        supports: &DirichletConstraints,
        friction: f64,
        typical: ReferenceScales,
    ) -> Result<Self, ProblemError> {
        let mesh = &problem.mesh;
        let axes = mesh.dimension();
        let mut pairs = Vec::new();
        let mut contact = Self { axes, ..Self::default() };
        if mesh.is_solid() {
            contact.surfaces = solid::surfaces(&BoundarySurface::new(mesh, supports), &mut pairs)?;
        } else {
            contact.cracks = plane::cracks(problem, supports, friction, &mut pairs)?;
        }
        if contact.cracks.is_empty() && contact.surfaces.is_empty() {
            return Err(ProblemError::Contact(NO_CRACK.to_owned()));
        }
        let mut leaders: BTreeMap<Dof, Vec<AffineTerm>> = BTreeMap::new();
        for tie in &supports.affine_constraints.0 {
            leaders.entry(tie.dependent).or_default().push(*tie);
        }
        let stiffnesses = stiffness::of_pairs(problem, body, &pairs, typical);
        let mut constraints = Vec::new();
        for (index, (pair, stiffness)) in pairs.iter_mut().zip(stiffnesses).enumerate() {
            let rows = pair.axes().map(|direction| jump_along(pair, direction, &leaders));
            for along in &rows[1..axes] {
                defer_to_supports(pair, [&rows[0], along], &supports.fixed);
            }
            for (axis, row) in rows.into_iter().take(axes).enumerate() {
                let terms = row.into_iter().map(|(dof, weight)| Term { dof, weight }).collect();
                let multiplier = Dof { node: mesh.nodes().len() + index, axis };
                constraints.push(MultiplierConstraint { multiplier, terms, stiffness });
            }
        }
        Ok(Self { pairs, constraints: constraints.into(), ..contact })
    }

    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    pub fn stiffness(&self, pair: usize) -> f64 {
        self.constraints[self.axes * pair].stiffness
    }

    /// The gap and the slip of each pair under the whole load.
    pub fn jumps(&self, u: &[Vector]) -> Vec<Vector> {
        let jump = |pair: &NodePair| {
            let [gap, first, second] = pair.axes().map(|direction| pair.jump(direction, |node| u[node]));
            if pair.right.is_some() { [gap, first, second] } else { [gap - pair.symmetry_plane_shift, 0.0, 0.0] }
        };
        self.pairs.iter().map(jump).collect()
    }

    /// The role of each constraint, by the law of contact alone.
    pub fn statuses(&self, multipliers: &[Vector], jumps: &[Vector]) -> Vec<ConstraintStatus> {
        let mut roles = vec![ConstraintStatus::Inactive; self.constraints.len()];
        for (index, pair) in self.pairs.iter().enumerate().filter(|(_, pair)| !pair.is_prescribed) {
            let first = self.axes * index;
            // Friction acts in the plane alone, so a third constraint is never held.
            roles[first..][..2].copy_from_slice(&coulomb::statuses(
                xy(multipliers[index]),
                xy(jumps[index]),
                pair.friction,
                first,
            ));
        }
        roles
    }

    /// The multipliers that give these forces.
    pub fn multipliers(&self, forces: &[Vector]) -> Vec<Vector> {
        forces.iter().enumerate().map(|(pair, force)| force.map(|force| force / self.stiffness(pair))).collect()
    }

    /// What the forces of the pairs come to at the nodes. A node may be listed more than once.
    pub fn nodal_forces<'a>(&'a self, forces: &'a [Vector]) -> impl Iterator<Item = (usize, Vector)> + 'a {
        self.pairs.iter().zip(forces).flat_map(|(pair, force)| {
            pair.signed_nodes().map(|(node, sign)| (node, pair.vector(force.map(|force| sign * force))))
        })
    }
}

fn unmatched_faces(mesh: &Mesh, at: Point) -> ProblemError {
    ProblemError::Contact(format!(
        "the two faces of the crack at {} do not have their nodes at the same places, and contact acts from node to \
         node: mesh the crack as one {}, and cut it under `mesh.cracks`",
        mesh.location(at),
        mesh.boundary_set_kind()
    ))
}

/// The weight of each unknown in a pair's jump along a direction.
fn jump_along(pair: &NodePair, direction: Vector, leaders: &BTreeMap<Dof, Vec<AffineTerm>>) -> BTreeMap<Dof, f64> {
    let mut weights = BTreeMap::new();
    for (node, sign) in pair.signed_nodes() {
        for axis in (0..3).filter(|&axis| direction[axis] != 0.0) {
            let dof = Dof { node, axis };
            *weights.entry(dof).or_default() += sign * direction[axis];
            for tie in leaders.get(&dof).into_iter().flatten() {
                *weights.entry(tie.master).or_default() += sign * direction[axis] * tie.weight;
            }
        }
    }
    weights
}

/// Where supports set the gap, or set the slip once the gap is shut, they bear that force too.
fn defer_to_supports(pair: &mut NodePair, [across, along]: [&BTreeMap<Dof, f64>; 2], fixed: &[Dof]) {
    let product = |first: &BTreeMap<Dof, f64>, second: &BTreeMap<Dof, f64>| -> f64 {
        let free = first.iter().filter(|(dof, _)| fixed.binary_search(dof).is_err());
        free.map(|(dof, weight)| weight * second.get(dof).unwrap_or(&0.0)).sum()
    };
    pair.is_prescribed = product(across, across) < SET;
    if pair.is_prescribed || product(along, along) - product(along, across).powi(2) / product(across, across) < SET {
        // With the supports' part unknown, its force is no guide to the traction, unless that part is plain shear.
        if pair.is_prescribed || pair.friction > 0.0 || product(along, across).abs() > SET {
            pair.area = 0.0;
        }
        pair.friction = 0.0;
    }
}
