//! Node-to-node contact between crack faces, with Coulomb friction.
//!
//! Each node pair has one normal constraint, and one tangential constraint in the plane or two in a solid. The Lagrange
//! multipliers give the force on the left face. The jump is the displacement of the left face minus that of the right
//! face.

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
pub use solid::CrackSurface;
use tipfield_algebra::{AffineTerm, ConstraintStatus, ConstraintTerm, Dof, MultiplierConstraint};
use tipfield_fem::{Body, ReferenceScales};
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{Point, Vector, minus};

use crate::boundary_surface::BoundarySurface;
use crate::dirichlet::DirichletConstraints;
use crate::{Problem, ProblemError};

/// The Dirichlet conditions determine a jump if its squared weights on the free unknowns sum to less than this value.
const PRESCRIBED_TOLERANCE: f64 = 1e-12;
pub(crate) const NO_CRACK: &str = "the mesh has no crack whose faces could touch";

#[derive(Default)]
pub struct Contact {
    pub pairs: Vec<NodePair>,
    /// The cracks of a plane body. A solid has none.
    pub cracks: Vec<Crack>,
    /// The cracks of a solid. A plane body has none.
    pub surfaces: Vec<CrackSurface>,
    /// The number of constraints of each pair.
    pub axes: usize,
    /// The constraints, pair by pair. In them, a dependent unknown is measured relative to its masters.
    pub constraints: Arc<[MultiplierConstraint]>,
}

impl Contact {
    pub fn new(
        problem: &Problem,
        body: &Body,
        dirichlet: &DirichletConstraints,
        friction: f64,
        scales: ReferenceScales,
    ) -> Result<Self, ProblemError> {
        let mesh = &problem.mesh;
        let axes = mesh.dimension();
        let mut pairs = Vec::new();
        let mut contact = Self { axes, ..Self::default() };
        if mesh.is_solid() {
            contact.surfaces = solid::surfaces(&BoundarySurface::new(mesh, dirichlet), friction, &mut pairs)?;
        } else {
            contact.cracks = plane::cracks(problem, dirichlet, friction, &mut pairs)?;
        }
        if contact.cracks.is_empty() && contact.surfaces.is_empty() {
            return Err(ProblemError::Contact(NO_CRACK.to_owned()));
        }
        let mut masters: BTreeMap<Dof, Vec<AffineTerm>> = BTreeMap::new();
        for term in &dirichlet.affine_constraints.0 {
            masters.entry(term.dependent).or_default().push(*term);
        }
        let stiffnesses = stiffness::pair_stiffnesses(problem, body, &pairs, scales);
        let mut constraints = Vec::new();
        for (index, (pair, stiffness)) in pairs.iter_mut().zip(stiffnesses).enumerate() {
            let rows = pair.axes().map(|direction| jump_along(pair, direction, &masters));
            resolve_overconstraint(pair, &rows[0], &rows[1..axes], &dirichlet.fixed);
            for (axis, row) in rows.into_iter().take(axes).enumerate() {
                let terms = row.into_iter().map(|(dof, weight)| ConstraintTerm { dof, weight }).collect();
                let multiplier = Dof { node: mesh.nodes().len() + index, axis };
                constraints.push(MultiplierConstraint { multiplier, terms, stiffness });
            }
        }
        contact = Self { pairs, constraints: constraints.into(), ..contact };
        if let Some(step) = &problem.step {
            let earlier_jumps = contact.jumps(&step.earlier_u);
            for (pair, [_, slip @ ..]) in contact.pairs.iter_mut().zip(earlier_jumps) {
                pair.earlier_slip = slip;
            }
        }
        Ok(contact)
    }

    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    pub fn stiffness(&self, pair: usize) -> f64 {
        self.constraints[self.axes * pair].stiffness
    }

    /// The gap and the slip of each pair at the full load.
    pub fn jumps(&self, u: &[Vector]) -> Vec<Vector> {
        let jump = |pair: &NodePair| {
            let [gap, first, second] = pair.axes().map(|direction| pair.jump(direction, |node| u[node]));
            if pair.right.is_some() { [gap, first, second] } else { [gap - pair.symmetry_plane_shift, 0.0, 0.0] }
        };
        self.pairs.iter().map(jump).collect()
    }

    /// The gap of each pair, and its slip within the step. The contact law applies to these.
    pub fn jumps_in_step(&self, u: &[Vector]) -> Vec<Vector> {
        let in_step =
            |(pair, jump): (&NodePair, Vector)| minus(jump, [0.0, pair.earlier_slip[0], pair.earlier_slip[1]]);
        self.pairs.iter().zip(self.jumps(u)).map(in_step).collect()
    }

    /// The status of each constraint by the contact law alone, without regard to floating bodies.
    pub fn statuses(&self, multipliers: &[Vector], jumps: &[Vector]) -> Vec<ConstraintStatus> {
        let mut statuses = vec![ConstraintStatus::Inactive; self.constraints.len()];
        for (index, pair) in self.pairs.iter().enumerate().filter(|(_, pair)| !pair.is_prescribed) {
            let first = self.axes * index;
            let of_pair = coulomb::statuses(multipliers[index], jumps[index], pair.friction, first);
            statuses[first..][..self.axes].copy_from_slice(&of_pair[..self.axes]);
        }
        statuses
    }

    /// The Lagrange multipliers that correspond to the given contact forces.
    pub fn multipliers(&self, forces: &[Vector]) -> Vec<Vector> {
        forces.iter().enumerate().map(|(pair, force)| force.map(|force| force / self.stiffness(pair))).collect()
    }

    /// The nodal forces that result from the contact forces of the pairs. A node may be listed more than once.
    pub fn nodal_forces<'a>(&'a self, forces: &'a [Vector]) -> impl Iterator<Item = (usize, Vector)> + 'a {
        self.pairs.iter().zip(forces).flat_map(|(pair, force)| {
            pair.signed_nodes().map(|(node, sign)| (node, pair.to_global(force.map(|force| sign * force))))
        })
    }
}

fn unmatched_faces(mesh: &Mesh, at: Point) -> ProblemError {
    ProblemError::Contact(format!(
        "the two faces of the crack at {} do not have their nodes at the same places, but contact is node-to-node; \
         mesh the crack as one {}, and list it under `mesh.cracks`",
        mesh.location(at),
        mesh.boundary_set_kind()
    ))
}

/// The weight of each unknown in one component of a jump.
type JumpWeights = BTreeMap<Dof, f64>;

fn jump_along(pair: &NodePair, direction: Vector, masters: &BTreeMap<Dof, Vec<AffineTerm>>) -> JumpWeights {
    let mut weights = BTreeMap::new();
    for (node, sign) in pair.signed_nodes() {
        for axis in (0..3).filter(|&axis| direction[axis] != 0.0) {
            let dof = Dof { node, axis };
            *weights.entry(dof).or_default() += sign * direction[axis];
            for term in masters.get(&dof).into_iter().flatten() {
                *weights.entry(term.master).or_default() += sign * direction[axis] * term.weight;
            }
        }
    }
    weights
}

/// Removes the contact constraints that the Dirichlet conditions make redundant: the gap if it is prescribed, and the
/// slip if all its components are determined once the gap is closed. The supports then carry the corresponding force.
fn resolve_overconstraint(pair: &mut NodePair, normal: &JumpWeights, tangentials: &[JumpWeights], fixed: &[Dof]) {
    let product = |first: &JumpWeights, second: &JumpWeights| -> f64 {
        let free = first.iter().filter(|(dof, _)| fixed.binary_search(dof).is_err());
        free.map(|(dof, weight)| weight * second.get(dof).unwrap_or(&0.0)).sum()
    };
    pair.is_prescribed = product(normal, normal) < PRESCRIBED_TOLERANCE;
    let is_determined = |tangential: &JumpWeights| {
        product(tangential, tangential) - product(tangential, normal).powi(2) / product(normal, normal)
            < PRESCRIBED_TOLERANCE
    };
    let cannot_slide = pair.is_prescribed || tangentials.iter().all(is_determined);
    let is_oblique = |tangential: &JumpWeights| {
        is_determined(tangential) && product(tangential, normal).abs() > PRESCRIBED_TOLERANCE
    };
    // The part that the supports carry is unknown. So the pair's force gives no traction, unless that part is pure shear.
    if pair.is_prescribed || (cannot_slide && pair.friction > 0.0) || tangentials.iter().any(is_oblique) {
        pair.area = 0.0;
    }
    if cannot_slide {
        pair.friction = 0.0;
    }
}
