//! A trust region for each Gauss point: how far its state may move along its tangent stiffness in one Newton iteration.
//!
//! The tangent approximates a strongly nonlinear constitutive law only while the stress and the strain change by less
//! than their own norms. So each point limits its own step, and does not restrict the steps of other points. A global
//! line search needs more iterations, and fails on graded meshes, whose smallest cells contribute almost nothing to it.

use std::array::from_fn;

use tipfield_formula::Lanes;
use tipfield_laws::{Hypothesis, Points, XY, ZZ};

use crate::body::BatchLaw;

/// The largest change of a stress or a strain, as a fraction of its norm. A value below 1 prevents a reversal of
/// direction.
const TRUST_RADIUS: f64 = 0.7;
/// The fraction of the reference scale that is added to the norm at each point, so that a state near zero can still
/// move.
const NORM_FLOOR: f64 = 0.1;
/// The fraction of the step that a state at zero strain takes, since it has no norm to limit the step. Half a step
/// keeps the projection onto the law from overshooting.
const FIRST_STEP_FRACTION: f64 = 0.5;

/// A tangent at zero strain that differs from the reference secant modulus by more than this factor is replaced by that
/// modulus.
const MAX_TANGENT_RATIO: f64 = 1e6;

/// The reference scales against which the state of every Gauss point is measured.
#[derive(Clone, Copy)]
pub struct ReferenceScales {
    /// The typical magnitude of the strain under the load.
    pub strain: f64,
    /// The typical magnitude of the stress under the load.
    pub stress: f64,
    pub hypothesis: Hypothesis,
}

impl ReferenceScales {
    /// Sets `states` to the states at zero strain. Their tangents give the directions in which states are projected
    /// onto the law.
    ///
    /// The tangent of a power law at zero strain is zero or infinite. The reference secant modulus then replaces it.
    pub(super) fn zero_strain_states<const C: usize>(&self, law: &BatchLaw, states: &mut Vec<Points<C>>) {
        law.at_zero_strain(states);
        let secant = self.stress / self.strain;
        if !(secant > 0.0 && secant.is_finite()) {
            return;
        }
        let has_stiffness = |i: usize| i != ZZ || self.hypothesis != Hypothesis::PlaneStress;
        for state in states {
            let shear = state.tangent[C - 1][C - 1];
            let is_degenerate = shear
                .map(|shear| f64::from(!(secant / MAX_TANGENT_RATIO..secant * MAX_TANGENT_RATIO).contains(&shear)));
            if is_degenerate != Lanes::ZERO {
                let tangent = from_fn(|i| from_fn(|j| Lanes::splat(secant * f64::from(i == j && has_stiffness(i)))));
                state.assign_where(is_degenerate, &Points { tangent, ..*state });
            }
        }
    }

    /// The target of a state whose point has the new `strain`: a step along the tangent, limited to the trust region.
    #[inline(always)]
    pub(super) fn target<const C: usize>(
        &self,
        state: &Points<C>,
        strain: &[Lanes; C],
        zero_strain_state: &Points<C>,
    ) -> Points<C> {
        let increment = Increment::along_tangent(state, strain);
        let stress_limit = TRUST_RADIUS * (norm(&state.stress) + NORM_FLOOR * self.stress) / norm(&increment.stress);
        let strain_limit = TRUST_RADIUS * (norm(&state.strain) + NORM_FLOOR * self.strain) / norm(&increment.strain);
        let limit = stress_limit.zip(strain_limit, |a, b| a.min(b).min(1.0));
        let fraction = norm(&state.strain).select(limit, Lanes::splat(FIRST_STEP_FRACTION));
        Points {
            strain: from_fn(|i| state.strain[i] + fraction * increment.strain[i]),
            stress: from_fn(|i| state.stress[i] + fraction * increment.stress[i]),
            ..*zero_strain_state
        }
    }
}

/// An increment of the strain, with the increment of the stress that the tangent predicts.
pub(super) struct Increment<const C: usize> {
    pub strain: [Lanes; C],
    pub stress: [Lanes; C],
}

impl<const C: usize> Increment<C> {
    #[inline(always)]
    pub fn along_tangent(state: &Points<C>, to_strain: &[Lanes; C]) -> Self {
        let mut strain: [Lanes; C] = from_fn(|i| to_strain[i] - state.strain[i]);
        // In plane stress the law sets ε33 itself, and its tangent has no entry for it.
        strain[ZZ] = state.tangent[ZZ][ZZ].abs().select(strain[ZZ], Lanes::ZERO);
        let mut stress = [Lanes::ZERO; C];
        for i in 0..C {
            for j in 0..C {
                stress[i] += state.tangent[i][j] * strain[j];
            }
        }
        Self { strain, stress }
    }
}

/// The Frobenius norm of a symmetric tensor, √(A:A).
#[inline(always)]
pub(super) fn norm<const C: usize>(tensor: &[Lanes; C]) -> Lanes {
    let mut square = Lanes::ZERO;
    for i in 0..C {
        square += tensor[i] * tensor[i] * if i < XY { 1.0 } else { 2.0 };
    }
    square.sqrt()
}
