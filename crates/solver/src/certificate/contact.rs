//! Checks the gaps and the contact forces against the contact conditions and Coulomb's law of friction.

use tipfield_algebra::vector;
use tipfield_mesh::geometry::{Location, Vector, length, plus_scaled};

use super::ratio::ratio;
use crate::equations::{Equations, FloatingBody};

const OVERLAP_LIMIT: f64 = 1e-6;
const FORCE_LIMIT: f64 = 1e-4;

/// The largest violation of one contact condition, and its location.
#[derive(Clone, Copy, Debug, Default)]
pub struct Violation {
    pub relative: f64,
    pub at: Location,
}

/// The largest violation of each contact condition. A gap or a slip is relative to the largest displacement, and a
/// force is relative to the forces that act on its node.
#[derive(Clone, Copy, Debug, Default)]
pub struct ContactViolations {
    /// Penetration of the faces: a negative gap.
    pub overlap: Violation,
    /// Tension across the faces, or a pressure across a gap.
    pub tension: Violation,
    /// A force outside the friction cone, or a slip that is not opposed by the full friction force.
    pub friction: Violation,
    /// A floating body that is supported only by forces that violate the contact conditions.
    unsupported: Option<FloatingBody>,
}

impl Violation {
    fn update_maximum(&mut self, relative: f64, at: Location) {
        if relative > self.relative {
            *self = Self { relative, at };
        }
    }
}

impl ContactViolations {
    /// Measures the violations. `scale` gives the magnitude of the forces that act on a node.
    pub(super) fn new(equations: &Equations, u: &[Vector], forces: &[Vector], scale: impl Fn(usize) -> f64) -> Self {
        let contact = &equations.contact;
        let min_displacement = equations.problem.step.as_ref().map_or(0.0, |step| step.min_displacement);
        let max_displacement = vector::max_norm(u).max(min_displacement);
        let mut violations = Self::default();
        let mut is_effective = Vec::new();
        for ((pair, jump), force) in contact.pairs.iter().zip(contact.jumps_in_step(u)).zip(forces) {
            let at = equations.problem.mesh.location_of(pair.left);
            let force_scale = pair.signed_nodes().map(|(node, _)| scale(node)).fold(0.0, f64::max);
            let [gap, slip @ ..] = jump.map(|jump| ratio(jump.abs(), max_displacement).copysign(jump));
            let [pressure, shear @ ..] = force.map(|force| ratio(force.abs(), force_scale).copysign(force));
            let friction_limit = pair.friction * pressure.max(0.0);
            let tension = (-pressure).max(pressure.min(gap));
            let error_if_sliding = length(plus_scaled(shear, friction_limit / length(slip), slip));
            // Without slip that error is NaN, which `min` ignores.
            let friction = (length(shear) - friction_limit).max(length(slip).min(error_if_sliding));
            violations.overlap.update_maximum(-gap, at);
            violations.tension.update_maximum(tension, at);
            violations.friction.update_maximum(friction, at);
            let is_pressed = pressure > FORCE_LIMIT;
            let sticks = is_pressed && length(shear) < friction_limit - FORCE_LIMIT;
            is_effective.extend(&[is_pressed, sticks, sticks][..contact.axes]);
        }
        if violations.tension.relative.max(violations.friction.relative) > FORCE_LIMIT {
            violations.unsupported =
                equations.floating_bodies.unconstrained_body(|constraint| is_effective[constraint]);
        }
        violations
    }

    /// The largest violation, scaled so that it can be compared with the other errors of the certificate.
    pub(super) fn largest(&self) -> f64 {
        (self.overlap.relative * FORCE_LIMIT / OVERLAP_LIMIT).max(self.tension.relative).max(self.friction.relative)
    }

    pub(super) fn failure(&self) -> Option<String> {
        if let Some(body) = self.unsupported {
            return Some(body.not_held_message(self.tension.relative <= FORCE_LIMIT));
        }
        let measures = [
            ("the faces of a crack overlap", self.overlap, OVERLAP_LIMIT),
            ("the faces of a crack transmit tension, or pressure across a gap", self.tension, FORCE_LIMIT),
            ("Coulomb's law of friction is violated", self.friction, FORCE_LIMIT),
        ];
        let (what, Violation { relative, at }, limit) =
            measures.into_iter().find(|(_, violation, limit)| violation.relative > *limit)?;
        Some(format!("{what} at {at}, with a relative error of {relative:.1e} against a limit of {limit:e}"))
    }
}
