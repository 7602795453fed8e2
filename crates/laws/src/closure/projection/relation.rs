//! The move along a relation: Newton's method on its strain and its stress together.

use std::array::from_fn;

use tipfield_formula::Lanes;

use super::{off_line, times};
use crate::Points;
use crate::closure::implicit::{Trial, size};
use crate::closure::{Closure, elimination, identity, nan_unless_finite};
use crate::kernel::{Components, Jacobian};

const MAX_STEPS: usize = 60;
const MAX_HALVINGS: usize = 40;
/// A correction below this share of the stress is made unchecked, and leaves an error of about its square.
const SETTLED: f64 = 1e-4;
/// Where the stress is about zero, this share of the whole move stands in for it.
const LEAST_STRESS: f64 = 1e-6;
/// The share of the predicted decrease that a step must deliver.
const SUFFICIENT: f64 = 0.25;

/// A change of strain and of stress.
#[derive(Clone, Copy)]
struct Change<const C: usize> {
    strain: Components<C>,
    stress: Components<C>,
    /// Of both together, in units of stress.
    size: Lanes,
}

/// A trial state, and how far its stress is from the line through B.
#[derive(Clone, Copy)]
struct Attempt<const C: usize> {
    state: Trial<C>,
    off_line: Components<C>,
}

/// The two equations, linearised.
struct Linearised<'a, const C: usize> {
    slope: &'a Jacobian<C>,
    by_stress: Jacobian<C>,
    /// (∂g/∂ε − ∂g/∂T P)⁻¹.
    inverse: Jacobian<C>,
}

impl<const C: usize> Linearised<'_, C> {
    /// Newton's correction.
    #[inline(always)]
    fn correction(&self, at: &Attempt<C>) -> Change<C> {
        let coupled = times(&self.by_stress, &at.off_line);
        let strain = times(&self.inverse, &from_fn(|i| coupled[i] - at.state.residual[i]));
        let along_line = times(self.slope, &strain);
        let stress = from_fn(|i| -at.off_line[i] - along_line[i]);
        Change { strain, stress, size: size(&along_line) + size(&stress) }
    }
}

#[inline(always)]
pub(super) fn move_along<const C: usize>(law: &mut Closure<C>, point: &mut Points<C>, target: &Points<C>) {
    let slope = &target.tangent;
    let off_line = off_line(&point.strain, &point.stress, target);
    let whole_move = size(&off_line);
    let mut now = Attempt { state: law.trial(point.strain, point.stress), off_line };
    // 1 in the lanes still iterating, and in those that have converged.
    let mut active = Lanes::ONE;
    let mut converged = Lanes::ZERO;
    for _ in 0..MAX_STEPS {
        let linearised = linearised(law, &now.state, slope);
        let moved = damped_step(law, &linearised, &mut now, active, whole_move);
        let rest = linearised.correction(&now);
        let settled = moved * is_negligible(&rest, &now.state, whole_move);
        for i in 0..C {
            now.state.strain[i] += settled.select(rest.strain[i], Lanes::ZERO);
            now.state.stress[i] += settled.select(rest.stress[i], Lanes::ZERO);
        }
        converged += settled;
        active = moved - settled;
        if active == Lanes::ZERO {
            break;
        }
    }
    let tangent = law.tangent(&now.state);
    for row in &tangent {
        converged += nan_unless_finite(row);
    }
    let Trial { strain, stress, margin, .. } = now.state;
    point.take(converged, &Points { strain, stress, tangent, margin });
}

#[inline(always)]
fn linearised<'a, const C: usize>(law: &mut Closure<C>, at: &Trial<C>, slope: &'a Jacobian<C>) -> Linearised<'a, C> {
    let by_stress = law.kernel.by_stress(&at.strain, &at.stress);
    let mut reduced = law.kernel.by_strain(&at.strain, &at.stress);
    for i in 0..C {
        for j in 0..C {
            for k in 0..C {
                reduced[i][j] += -by_stress[i][k] * slope[k][j];
            }
        }
    }
    Linearised { slope, by_stress, inverse: elimination::solve(reduced, identity()) }
}

/// Halves the step of each active lane until it stays in the law's domain, and the next correction would be shorter
/// (Deuflhard's test, which needs no common unit for the two equations). Returns 1 in the lanes that moved.
#[inline(always)]
fn damped_step<const C: usize>(
    law: &mut Closure<C>,
    linearised: &Linearised<C>,
    now: &mut Attempt<C>,
    active: Lanes,
    whole_move: Lanes,
) -> Lanes {
    let start = *now;
    let step = linearised.correction(&start);
    let usable = (active + step.size * 0.0).select(Lanes::ONE, Lanes::ZERO);
    let is_small = is_negligible(&step, &start.state, whole_move);
    let mut waiting = usable;
    let mut length = 1.0;
    for _ in 0..MAX_HALVINGS {
        let strain = from_fn(|i| start.state.strain[i] + length * step.strain[i]);
        let stress = from_fn(|i| start.state.stress[i] + length * step.stress[i]);
        let off_line = start.off_line.map(|stress| (1.0 - length) * stress);
        let trial = Attempt { state: law.trial(strain, stress), off_line };
        let gain = (1.0 - SUFFICIENT * length) * step.size - linearised.correction(&trial).size;
        let taken = trial.state.margin.select(waiting * gain.select(Lanes::ONE, is_small), Lanes::ZERO);
        now.state.take(taken, &trial.state);
        now.off_line = from_fn(|i| taken.select(off_line[i], now.off_line[i]));
        waiting = waiting - taken;
        length /= 2.0;
        if waiting == Lanes::ZERO {
            break;
        }
    }
    usable - waiting
}

/// 1 in the lanes where it is, and 0 in the rest.
#[inline(always)]
fn is_negligible<const C: usize>(change: &Change<C>, at: &Trial<C>, whole_move: Lanes) -> Lanes {
    change
        .size
        .zip(SETTLED * (size(&at.stress) + LEAST_STRESS * whole_move), |size, allowed| f64::from(size <= allowed))
}
