//! How far the state of a Gauss point may follow its tangent in one step.
//!
//! A tangent describes a strongly nonlinear law only while the stress and the strain change by less than their own
//! size. Each point limits its own move so, and holds up no other. A search along one line for the whole body takes more
//! steps, and fails on graded meshes, whose smallest cells hardly count in it.

use std::array::from_fn;

use tipfield_formula::Lanes;
use tipfield_laws::{Hypothesis, Points, XY, ZZ};

use crate::body::BatchLaw;

/// The most that a stress or a strain may change, as a share of its size. Below 1, neither can turn about.
const TRUSTED: f64 = 0.7;
/// This share of the typical size is added to each point's own, so that one near zero can still move.
const LEAST_SIZE: f64 = 0.1;
/// A state at rest has no size to limit its move by. Half of that move keeps the return to the law from overshooting.
const FIRST_SHARE: f64 = 0.5;

/// A tangent at rest that is further than this factor from the secant is of no use as a start.
const USELESS: f64 = 1e6;

/// What every point's state is measured against.
#[derive(Clone, Copy)]
pub struct ReferenceScales {
    /// Typical sizes under the load.
    pub strain: f64,
    pub stress: f64,
    pub hypothesis: Hypothesis,
}

impl ReferenceScales {
    /// Sets `states` to those at zero strain. Their tangents give the slopes along which states return to the law.
    ///
    /// A power law has a tangent there of zero or of no finite size. The typical secant then stands in for it.
    pub(super) fn at_rest<const C: usize>(&self, law: &BatchLaw, states: &mut Vec<Points<C>>) {
        law.at_zero_strain(states);
        let secant = self.stress / self.strain;
        if !(secant > 0.0 && secant.is_finite()) {
            return;
        }
        let has_stiffness = |i: usize| i != ZZ || self.hypothesis != Hypothesis::PlaneStress;
        for state in states {
            let shear = state.tangent[C - 1][C - 1];
            let is_useless = shear.map(|shear| f64::from(!(secant / USELESS..secant * USELESS).contains(&shear)));
            if is_useless != Lanes::ZERO {
                let tangent = from_fn(|i| from_fn(|j| Lanes::splat(secant * f64::from(i == j && has_stiffness(i)))));
                state.assign_where(is_useless, &Points { tangent, ..*state });
            }
        }
    }

    /// Where a state should head for when the displacement gives it `strain`: along its tangent, as far as is trusted.
    #[inline(always)]
    pub(super) fn target<const C: usize>(
        &self,
        state: &Points<C>,
        strain: &[Lanes; C],
        at_rest: &Points<C>,
    ) -> Points<C> {
        let change = Change::along_tangent(state, strain);
        let by_stress = TRUSTED * (norm(&state.stress) + LEAST_SIZE * self.stress) / norm(&change.stress);
        let by_strain = TRUSTED * (norm(&state.strain) + LEAST_SIZE * self.strain) / norm(&change.strain);
        let trusted = by_stress.zip(by_strain, |a, b| a.min(b).min(1.0));
        let share = norm(&state.strain).select(trusted, Lanes::splat(FIRST_SHARE));
        Points {
            strain: from_fn(|i| state.strain[i] + share * change.strain[i]),
            stress: from_fn(|i| state.stress[i] + share * change.stress[i]),
            ..*at_rest
        }
    }
}

pub(super) struct Change<const C: usize> {
    pub strain: [Lanes; C],
    pub stress: [Lanes; C],
}

impl<const C: usize> Change<C> {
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

/// √(A:A).
#[inline(always)]
pub(super) fn norm<const C: usize>(tensor: &[Lanes; C]) -> Lanes {
    let mut square = Lanes::ZERO;
    for i in 0..C {
        square += tensor[i] * tensor[i] * if i < XY { 1.0 } else { 2.0 };
    }
    square.sqrt()
}
