//! The convergence criteria of Newton's method.
//!
//! The residual is measured relative to the external forces. The Jacobian enters only an estimate of the round-off
//! error. The external forces limit that estimate too, because near a pole of the constitutive law it would otherwise
//! accept any residual.

use tipfield_algebra::{Operator, vector};

use crate::operator::NonlinearOperator;

/// Round-off error in the displacements leaves a residual of about ε‖diag(K) u‖. A residual below this constant times
/// ‖diag(K) u‖ cannot be reduced further.
const ROUND_OFF_FACTOR: f64 = 2.0 * f64::EPSILON;
/// The largest residual that may be attributed to round-off error, relative to the loads and the reactions. A contrast
/// of stiffness raises this limit for the estimate of the round-off error.
const MAX_RELATIVE_ROUND_OFF: f64 = 1e-6;
/// The number of nodes from which the round-off error is estimated.
const SAMPLED_NODES: usize = 4096;
/// A linear solve aims at these fractions of the tolerance and of the round-off error. That is cheaper than one more
/// Newton step.
const TOLERANCE_SAFETY_FACTOR: f64 = 0.3;
const ROUND_OFF_SAFETY_FACTOR: f64 = 0.1;
/// The iteration has stagnated if `STAGNATION_STEPS` steps leave more than `STAGNATION_RATIO` of the residual.
const STAGNATION_STEPS: usize = 8;
const STAGNATION_RATIO: f64 = 0.8;

/// The convergence criteria for the residual of one iterate.
pub(crate) struct ConvergenceCriteria {
    /// The force to which the tolerance is relative: the norm of the loads, together with the reactions if some
    /// prescribed displacement is not zero.
    reference_force: f64,
    tolerance: f64,
    round_off: f64,
    max_round_off: f64,
}

impl ConvergenceCriteria {
    pub fn new<const N: usize>(
        operator: &impl NonlinearOperator<N>,
        jacobian: &impl Operator<N>,
        u: &[[f64; N]],
        reactions: &[f64],
        load_factor: f64,
        tolerance: f64,
    ) -> Self {
        let external_force = operator.external_force_norm(load_factor, reactions);
        let is_displacement_controlled = operator.prescribed_values().iter().any(|value| *value != 0.0);
        let max_round_off = MAX_RELATIVE_ROUND_OFF * external_force;
        let contrast = operator.stiffness_contrast();
        // A sample could miss a small, stiff region.
        let sampled_nodes = if contrast > 1.0 { jacobian.nodes() } else { SAMPLED_NODES };
        Self {
            reference_force: if is_displacement_controlled {
                external_force
            } else {
                operator.external_force_norm(load_factor, &[])
            },
            tolerance,
            round_off: estimate_round_off(jacobian, &u[..jacobian.nodes()], sampled_nodes)
                .min(contrast * max_round_off),
            max_round_off,
        }
    }

    pub fn relative(&self, norm: f64) -> f64 {
        if norm == 0.0 { 0.0 } else { (norm / self.reference_force).min(f64::MAX) }
    }

    /// Whether a residual norm is within the tolerance, or within the round-off error.
    pub fn is_converged(&self, norm: f64) -> bool {
        self.reference_force.is_finite() && norm <= (self.tolerance * self.reference_force).max(self.round_off)
    }

    /// Whether a residual that no step reduces may be the round-off error of a law whose formula loses digits.
    pub fn may_be_round_off(&self, norm: f64) -> bool {
        self.reference_force.is_finite() && norm <= self.max_round_off
    }

    /// The absolute tolerance of a linear solve. A smaller linear residual would bring no benefit.
    pub fn linear_tolerance(&self) -> f64 {
        (TOLERANCE_SAFETY_FACTOR * self.tolerance * self.reference_force).max(ROUND_OFF_SAFETY_FACTOR * self.round_off)
    }

    /// The estimate of the residual norm that round-off error in the displacement causes.
    pub fn round_off(&self) -> f64 {
        self.round_off
    }
}

/// Whether the iteration has stagnated, given the residual norms of its iterates so far.
pub(crate) fn has_stagnated(norms: &[f64]) -> bool {
    let last = norms.len() - 1;
    last >= STAGNATION_STEPS && norms[last] > STAGNATION_RATIO * norms[last - STAGNATION_STEPS]
}

/// Estimates the residual norm that round-off error in `u` causes, from a sample of the nodes.
fn estimate_round_off<const N: usize>(jacobian: &impl Operator<N>, u: &[[f64; N]], sampled_nodes: usize) -> f64 {
    let spacing = u.len().div_ceil(sampled_nodes);
    let mut sum = 0.0;
    for node in (0..u.len()).step_by(spacing) {
        let stiffness = vector::max_norm(&[jacobian.diagonal_entries(node)]);
        let magnitude = u[node].iter().map(|u| u * u).sum::<f64>().sqrt();
        sum += (stiffness * magnitude).powi(2);
    }
    ROUND_OFF_FACTOR * (spacing as f64 * sum).sqrt()
}
