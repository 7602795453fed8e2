//! The move along an explicit law: Newton's method on its strain, with every iterate on the law.
//!
//! A pole is curved, so a straight step along it soon crosses it. Such a step is drawn back toward zero strain, which
//! keeps its turn.

use std::array::from_fn;

use tipfield_formula::Lanes;

use super::off_line;
use crate::closure::implicit::{Trial, size};
use crate::closure::{Closure, elimination, nan_unless_finite};
use crate::kernel::Components;
use crate::{Points, XY};

const MAX_STEPS: usize = 60;
const MAX_HALVINGS: usize = 40;
const MAX_BISECTIONS: usize = 52;
/// The distance from the line that is aimed at, and the largest that is taken, as shares of the whole move.
const ON_LINE: f64 = 1e-8;
const NEAR_LINE: f64 = 0.5;
/// A strain that moves by less than this share of itself is lost in rounding.
const UNMOVED: f64 = 1e-15;
/// A strain is drawn back to this share of itself at most.
const FURTHEST_BACK: f64 = 0.5;
/// It is drawn back until the distance from the line, along that strain, is this share of what it was before the step.
const DRAWN_BACK: f64 = 0.1;

/// A state on the law, and how far its stress is from the line through B.
#[derive(Clone, Copy)]
struct OnLaw<const C: usize> {
    state: Points<C>,
    off_line: Components<C>,
    /// The size of that, which is infinite outside the law's domain.
    distance: Lanes,
}

impl<const C: usize> OnLaw<C> {
    /// Becomes `other` in those of the `lanes` where that is no further from the line, and returns 1 there.
    #[inline(always)]
    fn take_if_nearer(&mut self, lanes: Lanes, other: &Self) -> Lanes {
        let taken = lanes * other.distance.zip(self.distance, |new, old| f64::from(new <= old && new.is_finite()));
        self.state.take(taken, &other.state);
        self.off_line = from_fn(|i| taken.select(other.off_line[i], self.off_line[i]));
        self.distance = taken.select(other.distance, self.distance);
        taken
    }

    /// How far the stress is beyond the line, in the direction of the strain.
    #[inline(always)]
    fn overshoot(&self) -> Lanes {
        let mut work = Lanes::ZERO;
        for i in 0..C {
            work += self.off_line[i] * self.state.strain[i] * if i < XY { 1.0 } else { 2.0 };
        }
        self.state.margin.select(work / size(&self.state.strain), Lanes::splat(f64::INFINITY))
    }
}

#[inline(always)]
pub(super) fn move_along<const C: usize>(law: &mut Closure<C>, point: &mut Points<C>, target: &Points<C>) {
    let mut now = on_law(law, point.strain, target);
    let whole_move = now.distance;
    now.take_if_nearer(Lanes::ONE, &on_law(law, target.strain, target));
    // 1 in the lanes still iterating.
    let mut active = Lanes::ONE;
    for _ in 0..MAX_STEPS {
        active = (now.distance - ON_LINE * whole_move).select(active, Lanes::ZERO);
        if active == Lanes::ZERO {
            break;
        }
        let before = now.state.strain;
        step_toward_line(law, &mut now, target, active);
        let moved = size::<C>(&from_fn(|i| now.state.strain[i] - before[i]));
        active = (moved - UNMOVED * size(&before)).select(active, Lanes::ZERO);
    }
    let Points { strain, stress, margin, .. } = now.state;
    let tangent = law.tangent(&Trial { strain, stress, residual: [Lanes::ZERO; C], margin });
    let mut is_found = NEAR_LINE * whole_move - now.distance;
    for row in &tangent {
        is_found += nan_unless_finite(row);
    }
    point.take(is_found, &Points { strain, stress, tangent, margin });
}

#[inline(never)]
fn on_law<const C: usize>(law: &mut Closure<C>, strain: Components<C>, target: &Points<C>) -> OnLaw<C> {
    let (stress, least) = law.kernel.value(&strain, &[Lanes::ZERO; C]);
    let state = Points { strain, stress, margin: least + nan_unless_finite(&stress), ..Points::default() };
    let off_line = off_line(&strain, &state.stress, target);
    OnLaw { state, off_line, distance: state.margin.select(size(&off_line), Lanes::splat(f64::INFINITY)) }
}

/// Halves Newton's step in each active lane until it comes no further from the line, as it is or drawn back.
#[inline(always)]
fn step_toward_line<const C: usize>(law: &mut Closure<C>, now: &mut OnLaw<C>, target: &Points<C>, active: Lanes) {
    let start = now.state.strain;
    let tangent = law.kernel.by_strain(&start, &now.state.stress);
    let jacobian = from_fn(|i| from_fn(|j| tangent[i][j] + target.tangent[i][j]));
    let step = elimination::solve_one(jacobian, now.off_line.map(|off| -off));
    let mut waiting = (active + nan_unless_finite(&step)).select(Lanes::ONE, Lanes::ZERO);
    let mut length = 1.0;
    for _ in 0..MAX_HALVINGS {
        let trial = on_law(law, from_fn(|i| start[i] + length * step[i]), target);
        waiting = waiting - now.take_if_nearer(waiting, &trial);
        let overshot = trial.overshoot().select(waiting, Lanes::ZERO);
        if overshot != Lanes::ZERO {
            let drawn = drawn_back(law, &trial.state.strain, target, overshot, DRAWN_BACK * now.distance);
            waiting = waiting - now.take_if_nearer(overshot, &drawn);
        }
        if waiting == Lanes::ZERO {
            break;
        }
        length /= 2.0;
    }
}

/// The share of `strain` at which the stress falls short of the line by less than `allowed`, in those `lanes`.
#[inline(always)]
fn drawn_back<const C: usize>(
    law: &mut Closure<C>,
    strain: &Components<C>,
    target: &Points<C>,
    lanes: Lanes,
    allowed: Lanes,
) -> OnLaw<C> {
    let mut below = Lanes::splat(FURTHEST_BACK);
    let mut above = Lanes::ONE;
    let mut overshoot = on_law(law, strain.map(|e| below * e), target).overshoot();
    for _ in 0..MAX_BISECTIONS {
        let searching = (-overshoot - allowed).select(lanes, Lanes::ZERO);
        if searching == Lanes::ZERO {
            break;
        }
        let middle = searching.select(0.5 * (below + above), below);
        let at_middle = on_law(law, strain.map(|e| middle * e), target).overshoot();
        above = at_middle.select(middle, above);
        below = at_middle.select(below, middle);
        overshoot = at_middle.select(overshoot, at_middle);
    }
    on_law(law, strain.map(|e| below * e), target)
}
