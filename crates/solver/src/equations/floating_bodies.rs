//! Floating bodies: connected components that only contact holds in place.
//!
//! The Dirichlet conditions leave some rigid-body modes free. The modes that no contact constraint can prevent stay
//! free. Any other mode makes the Jacobian singular whenever too few contact constraints are active. The body is then
//! assumed to move in the direction of the net force, and the first pair that blocks this motion is made active. If
//! that pair is in tension in the converged solution, contact cannot hold the body.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use tipfield_algebra::dense::{self, OrthonormalBasis, add_scaled, norm, normalised};
use tipfield_algebra::{ConstraintStatus, Dof};
use tipfield_mesh::geometry::{Location, Vector, dot};
use tipfield_mesh::{Mesh, geometry};

use super::cone::{NEGLIGIBLE, residual_outside_cone};
use super::mode::RigidBodyMode;
use super::rigid_body_modes::RigidBodyModes;
use crate::contact::Contact;

/// The number of edges of the pyramid that encloses a friction cone in a solid.
const PYRAMID_EDGES: usize = 16;

type Subspace = OrthonormalBasis<Vec<f64>>;

/// The rigid-body modes that only contact can prevent. Each vector in this type has one entry for each mode that the
/// Dirichlet conditions leave free.
pub(crate) struct FloatingBodies {
    /// For each constraint that can be active, the derivative of its jump with respect to each mode.
    rates: Vec<Option<Vec<f64>>>,
    /// The work of the load in each mode.
    work: Vec<f64>,
    /// For each mode, a point that identifies its connected component in messages.
    marker_points: Vec<Option<Location>>,
    /// The subspace of the modes that no contact constraint prevents.
    free: Subspace,
}

/// A floating body. It is identified by one of its points if the mesh has several connected components.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FloatingBody(Option<Location>);

impl FloatingBody {
    /// The message that says that contact cannot hold this body.
    pub fn not_held_message(self, slides: bool) -> String {
        let how = if slides { "makes it slide" } else { "pulls it off or overturns it" };
        format!("contact cannot hold {self}: the load {how}, and no support prevents this motion")
    }
}

impl std::fmt::Display for FloatingBody {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            Some(point) => write!(f, "the part that contains {point}"),
            None => write!(f, "the body"),
        }
    }
}

impl Default for FloatingBodies {
    fn default() -> Self {
        Self { rates: Vec::new(), work: Vec::new(), marker_points: Vec::new(), free: Subspace::empty(NEGLIGIBLE) }
    }
}

/// Adds to a subspace the coordinate axis that is furthest from it, or the first of several such axes. Returns the new
/// basis vector.
fn add_furthest_axis(subspace: &mut Subspace, dimensions: usize) -> Option<Vec<f64>> {
    let within = |axis: &usize| subspace.vectors().iter().map(|unit| unit[*axis].powi(2)).sum::<f64>();
    let axis = (0..dimensions).min_by_key(|axis| (within(axis) / NEGLIGIBLE).round() as u64)?;
    subspace.add(&Vec::from_iter((0..dimensions).map(|other| f64::from(other == axis))))
}

impl FloatingBodies {
    /// Finds the floating bodies, and keeps in `modes` only the modes that no contact constraint prevents.
    pub(super) fn new(
        mesh: &Mesh,
        contact: &Contact,
        load: &[Vector],
        modes: &mut RigidBodyModes,
        fixed: &[Dof],
    ) -> Self {
        let unit_modes = modes.normalised_modes(mesh);
        let mut bodies = Self {
            work: unit_modes
                .iter()
                .map(|motion| {
                    motion.nodal_displacements(mesh).map(|(node, displacement)| dot(displacement, load[node])).sum()
                })
                .collect(),
            marker_points: unit_modes.iter().map(RigidBodyMode::marker_point).collect(),
            ..Self::default()
        };
        if unit_modes.is_empty() {
            return bodies;
        }
        for pair in &contact.pairs {
            let can_be_active = [!pair.is_prescribed, pair.friction > 0.0, pair.friction > 0.0];
            for (direction, can_be_active) in pair.axes().into_iter().zip(can_be_active).take(contact.axes) {
                let rate = |motion: &RigidBodyMode| pair.jump(direction, |node| motion.at(mesh, node));
                bodies.rates.push(can_be_active.then(|| unit_modes.iter().map(rate).collect()));
            }
        }
        let mut constrained = bodies.constrained_subspace(|_| true);
        while let Some(next) = add_furthest_axis(&mut constrained, unit_modes.len()) {
            bodies.free.add(&next);
        }
        modes.replace(
            mesh,
            bodies.free.vectors().iter().map(|weights| RigidBodyMode::sum(mesh, &unit_modes, weights)).collect(),
            fixed,
        );
        bodies
    }

    /// The subspace of the modes that are always free, or that the constraints selected by `is_active` prevent.
    fn constrained_subspace(&self, is_active: impl Fn(usize) -> bool) -> Subspace {
        let mut constrained = self.free.clone();
        for (index, rates) in self.rates.iter().enumerate() {
            if let Some(rates) =
                rates.as_ref().filter(|_| constrained.dimension() < self.work.len() && is_active(index))
            {
                constrained.add(rates);
            }
        }
        constrained
    }

    /// Finds a body that can still move when only the constraints selected by `is_active` are active.
    pub fn unconstrained_body(&self, is_active: impl Fn(usize) -> bool) -> Option<FloatingBody> {
        self.body_moved_most(&add_furthest_axis(&mut self.constrained_subspace(is_active), self.work.len())?)
    }

    fn body_moved_most(&self, motion: &[f64]) -> Option<FloatingBody> {
        let most = (0..motion.len()).max_by(|&a, &b| motion[a].abs().total_cmp(&motion[b].abs()))?;
        Some(FloatingBody(self.marker_points[most]))
    }

    /// The reason why no contact forces within the friction cones can balance the load, for any deformation of the
    /// body. Returns `None` if the load can be balanced.
    pub fn reason_for_no_equilibrium(&self, contact: &Contact, load: &[Vector]) -> Option<String> {
        let body = self.unbalanced_body(contact, load, |friction| friction.atan())?;
        let is_sliding = self.unbalanced_body(contact, load, |_| FRAC_PI_2).is_none();
        Some(body.not_held_message(is_sliding))
    }

    /// Finds a body whose load the contact forces cannot balance. `half_angle` gives the half-angle of a friction cone
    /// from the coefficient of friction. In a solid the cone is enlarged to a pyramid, so no load is wrongly refused.
    fn unbalanced_body(&self, contact: &Contact, load: &[Vector], half_angle: fn(f64) -> f64) -> Option<FloatingBody> {
        let mut edges = Vec::new();
        for (pair, rates) in contact.pairs.iter().zip(self.rates.chunks(contact.axes.max(1))) {
            let Some(normal) = &rates[0] else { continue };
            edges.push(normal.clone());
            let tangentials = Vec::from_iter(rates[1..].iter().flatten());
            let (count, enlargement) = match tangentials.len() {
                0 => continue,
                1 => (2, 1.0),
                _ => (PYRAMID_EDGES, 1.0 / (PI / PYRAMID_EDGES as f64).cos()),
            };
            let (sine, cosine) = half_angle(enlargement * pair.friction).sin_cos();
            for azimuth in (0..count).map(|edge| TAU * edge as f64 / count as f64) {
                let mut edge = Vec::from_iter(normal.iter().map(|rate| cosine * rate));
                for (tangential, component) in tangentials.iter().zip([azimuth.cos(), azimuth.sin()]) {
                    add_scaled(&mut edge, sine * component, tangential);
                }
                edges.push(edge);
            }
        }
        let edges: Vec<Vec<f64>> = edges.into_iter().filter(|edge| norm(edge) > NEGLIGIBLE).map(normalised).collect();
        let needed: Vec<f64> = self.free.remainder(&self.work).iter().map(|work| -work).collect();
        let residual = residual_outside_cone(&edges, &needed)?;
        let load_magnitude: f64 = load.iter().map(|force| geometry::length(*force)).sum();
        self.body_moved_most(&residual).filter(|_| norm(&residual) > NEGLIGIBLE * load_magnitude)
    }

    /// Activates more constraints until they prevent every floating mode. `trials` are the multipliers minus the jumps.
    pub(super) fn constrain_floating_modes(
        &self,
        contact: &Contact,
        trials: &[f64],
        load_factor: f64,
        statuses: &mut [ConstraintStatus],
    ) {
        loop {
            let constrained = self.constrained_subspace(|index| statuses[index] == ConstraintStatus::Active);
            let Some(fallback) = add_furthest_axis(&mut constrained.clone(), self.work.len()) else { return };
            let force = self.driving_force(contact, trials, load_factor, statuses);
            let mut extended = constrained;
            let motion = extended.add(&normalised(force)).unwrap_or(fallback);
            let Some(index) = self.first_blocking_constraint(contact.axes, &motion, trials, statuses) else { return };
            let pair = index / contact.axes;
            statuses[contact.axes * pair] = ConstraintStatus::Active;
            if contact.pairs[pair].friction > 0.0 {
                statuses[contact.axes * pair..][..contact.axes].fill(ConstraintStatus::Active);
            }
        }
    }

    /// The generalised force in each mode, from the load and from the friction of the sliding pairs.
    fn driving_force(
        &self,
        contact: &Contact,
        trials: &[f64],
        load_factor: f64,
        statuses: &[ConstraintStatus],
    ) -> Vec<f64> {
        let mut force: Vec<f64> = self.work.iter().map(|work| load_factor * work).collect();
        for (status, rates) in statuses.iter().zip(&self.rates) {
            if let (&ConstraintStatus::Proportional { by, factor, .. }, Some(rates)) = (status, rates) {
                add_scaled(&mut force, contact.stiffness(by / contact.axes) * factor * trials[by], rates);
            }
        }
        force
    }

    /// The first constraint that blocks a motion. If none does, the first that would block the reversed motion.
    fn first_blocking_constraint(
        &self,
        axes: usize,
        motion: &[f64],
        trials: &[f64],
        statuses: &[ConstraintStatus],
    ) -> Option<usize> {
        struct Candidate {
            constraint: usize,
            lies_behind: bool,
            distance: f64,
        }
        let mut candidates = Vec::new();
        for (index, rates) in self.rates.iter().enumerate() {
            let rate = rates.as_ref().map_or(0.0, |rates| dense::dot(rates, motion));
            let (is_approached, clearance) = match statuses[index] {
                _ if rate.abs() <= NEGLIGIBLE => continue,
                ConstraintStatus::Active => continue,
                ConstraintStatus::Inactive => (index % axes == 0 && rate < 0.0, -trials[index - index % axes]),
                ConstraintStatus::Proportional { by, factor, .. } => {
                    (rate * factor > 0.0, trials[index].abs() - factor.abs() * trials[by])
                }
            };
            candidates.push(Candidate {
                constraint: index,
                lies_behind: !is_approached,
                distance: clearance / rate.abs(),
            });
        }
        let order =
            |a: &Candidate, b: &Candidate| a.lies_behind.cmp(&b.lies_behind).then(a.distance.total_cmp(&b.distance));
        candidates.into_iter().min_by(order).map(|candidate| candidate.constraint)
    }
}
