//! How far gaps and forces are from the laws of contact and of friction.

use tipfield_algebra::vector;
use tipfield_mesh::geometry::{Location, Vector};

use super::ratio::ratio;
use crate::equations::{Equations, FloatingBody};

const OVERLAP_LIMIT: f64 = 1e-6;
const FORCE_LIMIT: f64 = 1e-4;

/// The worst of one kind, and where it is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Violation {
    pub relative: f64,
    pub at: Location,
}

/// A gap or a slip is a share of the largest displacement, and a force is a share of those that meet at its node.
#[derive(Clone, Copy, Debug, Default)]
pub struct ContactViolations {
    pub overlap: Violation,
    /// Tension across the faces, or a pressure across a gap.
    pub tension: Violation,
    /// A force outside the friction cone, or a slip that the whole friction does not oppose.
    pub friction: Violation,
    /// A piece that is held only by such breaches.
    unheld: Option<FloatingBody>,
}

impl Violation {
    fn raise(&mut self, share: f64, at: Location) {
        if share > self.relative {
            *self = Self { relative: share, at };
        }
    }
}

impl ContactViolations {
    /// `scale` gives the forces that meet at a node.
    pub(super) fn new(equations: &Equations, u: &[Vector], forces: &[Vector], scale: impl Fn(usize) -> f64) -> Self {
        let contact = &equations.contact;
        let largest = vector::max_norm(u);
        let mut breaches = Self::default();
        let mut is_sound = Vec::new();
        for ((pair, jump), force) in contact.pairs.iter().zip(contact.jumps(u)).zip(forces) {
            let at = equations.problem.mesh.location_of(pair.left);
            let meeting = pair.signed_nodes().map(|(node, _)| scale(node)).fold(0.0, f64::max);
            let [gap, slip, _] = jump.map(|jump| ratio(jump.abs(), largest).copysign(jump));
            let [pressure, drag, further_drag] = force.map(|force| ratio(force.abs(), meeting).copysign(force));
            let bound = pair.friction * pressure.max(0.0);
            let tension = (-pressure).max(pressure.min(gap));
            let friction = (drag.abs() - bound).max(slip.abs().min((drag + bound.copysign(slip)).abs()));
            breaches.overlap.raise(-gap, at);
            breaches.tension.raise(tension, at);
            breaches.friction.raise(friction.max(further_drag.abs()), at);
            let presses = pressure > FORCE_LIMIT;
            is_sound.extend(&[presses, presses && drag.abs() < bound - FORCE_LIMIT, false][..contact.axes]);
        }
        if breaches.tension.relative.max(breaches.friction.relative) > FORCE_LIMIT {
            breaches.unheld = equations.floating_bodies.unconstrained_body(|constraint| is_sound[constraint]);
        }
        breaches
    }

    /// On the scale of the other measures of the certificate.
    pub(super) fn largest(&self) -> f64 {
        (self.overlap.relative * FORCE_LIMIT / OVERLAP_LIMIT).max(self.tension.relative).max(self.friction.relative)
    }

    pub(super) fn flaw(&self) -> Option<String> {
        if let Some(piece) = self.unheld {
            return Some(piece.is_not_held(self.tension.relative <= FORCE_LIMIT));
        }
        let measures = [
            ("the faces of a crack overlap", self.overlap, OVERLAP_LIMIT),
            ("the faces of a crack pull on each other, or press across a gap,", self.tension, FORCE_LIMIT),
            ("Coulomb's law of friction is missed", self.friction, FORCE_LIMIT),
        ];
        let (what, Violation { relative: share, at }, limit) =
            measures.into_iter().find(|(_, breach, limit)| breach.relative > *limit)?;
        Some(format!("{what} at {at} by {share:.1e} of its scale, against a limit of {limit:e}"))
    }
}
