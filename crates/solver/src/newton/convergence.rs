//! When Newton's method stops.
//!
//! A residual is measured against the forces that act. The tangent enters only an estimate of rounding, and that
//! estimate is capped by those forces too: near a pole of the law it would otherwise excuse any residual.

use tipfield_algebra::{Operator, vector};

use crate::nonlinear_operator::NonlinearOperator;

/// Rounding the displacements leaves a residual of about ε‖diag(K) u‖. This many times that cannot be improved on.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// The most of the loads and the reactions that may be put down to rounding.
const MOST_ROUNDING: f64 = 1e-6;
/// The nodes from which rounding is estimated.
const SAMPLED_NODES: usize = 4096;
/// Aiming a linear solve this far past the tolerance, or past rounding, is cheaper than one more step.
const PAST_TOLERANCE: f64 = 0.3;
const PAST_ROUNDING: f64 = 0.1;
/// The iteration has stalled if this many steps leave more than this share of the residual.
const STALL_STEPS: usize = 8;
const STALL_SHARE: f64 = 0.8;

/// The yardsticks for the residual of one iterate.
pub(super) struct ConvergenceCriteria {
    /// What the tolerance is a share of: the load, with the reactions if displacements drive the problem.
    scale: f64,
    tolerance: f64,
    rounding: f64,
    most_rounding: f64,
}

impl ConvergenceCriteria {
    pub fn new<const N: usize>(
        system: &impl NonlinearOperator<N>,
        tangent: &impl Operator<N>,
        u: &[[f64; N]],
        reactions: &[f64],
        load_factor: f64,
        tolerance: f64,
    ) -> Self {
        let acting = system.external_force_norm(load_factor, reactions);
        let is_driven_by_displacement = system.prescribed_values().iter().any(|value| *value != 0.0);
        Self {
            scale: if is_driven_by_displacement { acting } else { system.external_force_norm(load_factor, &[]) },
            tolerance,
            rounding: rounding(tangent, &u[..tangent.nodes()]),
            most_rounding: MOST_ROUNDING * acting,
        }
    }

    pub fn relative(&self, norm: f64) -> f64 {
        if norm == 0.0 { 0.0 } else { (norm / self.scale).min(f64::MAX) }
    }

    /// Whether a residual is within the tolerance, or is rounding.
    pub fn is_small(&self, norm: f64) -> bool {
        self.scale.is_finite() && norm <= (self.tolerance * self.scale).max(self.capped_rounding())
    }

    /// Whether a residual that no step lowers may be the rounding of a law that loses digits in its own formula.
    pub fn may_be_noise(&self, norm: f64) -> bool {
        self.scale.is_finite() && norm <= self.most_rounding
    }

    /// The residual below which a linear solve is waste.
    pub fn enough(&self) -> f64 {
        (PAST_TOLERANCE * self.tolerance * self.scale).max(PAST_ROUNDING * self.capped_rounding())
    }

    fn capped_rounding(&self) -> f64 {
        self.rounding.min(self.most_rounding)
    }
}

/// `norms` are those of the iterates so far.
pub(super) fn has_stalled(norms: &[f64]) -> bool {
    let last = norms.len() - 1;
    last >= STALL_STEPS && norms[last] > STALL_SHARE * norms[last - STALL_STEPS]
}

fn rounding<const N: usize>(tangent: &impl Operator<N>, u: &[[f64; N]]) -> f64 {
    let stride = u.len().div_ceil(SAMPLED_NODES);
    let mut sum = 0.0;
    for node in (0..u.len()).step_by(stride) {
        let stiffness = vector::max_norm(&[tangent.diagonal_entries(node)]);
        let distance = u[node].iter().map(|u| u * u).sum::<f64>().sqrt();
        sum += (stiffness * distance).powi(2);
    }
    ROUNDING * (stride as f64 * sum).sqrt()
}
