//! The order of convergence of a manufactured solution, and the patch test.

use tipfield_results::text::number;
use tipfield_results::{CaseResults, Check, CheckKind, Code, Convergence, Errors, Plan, Run};

/// The largest allowed difference between the theoretical order and the order observed on the two finest levels.
const ORDER_TOLERANCE: f64 = 0.1;
/// An error below this fraction of the exact field's norm is solver or round-off error, not discretisation error.
const ROUND_OFF_FLOOR: f64 = 1e-10;
/// The largest allowed ratio of the H1 error to the interpolation error. By Céa's lemma the two are of similar size.
const MAX_INTERPOLATION_ERROR_RATIO: f64 = 10.0;
/// An order of convergence below this value means that the error stagnates.
const STAGNATION_ORDER: f64 = 0.5;
/// With a crack, the L2 order exceeds the H1 order by at least this value (the Aubin-Nitsche duality argument).
const L2_GAIN_AT_CRACK: f64 = 0.5;
/// A rigid translation has no gradient, so this multiple of the field's L2 norm replaces its H1 seminorm.
const TRANSLATION_GRADIENT_FACTOR: f64 = 1e3;
const TRACTION_FREE_HINT: &str = "; a side with neither the exact displacement nor `traction: exact` is traction-free";

/// The required order of convergence of an error.
#[derive(Clone, Copy)]
enum RequiredOrder {
    /// The theoretical order for a smooth field.
    Smooth(f64),
    /// The minimum order in a patch test. The elements represent the field exactly, so only the quadrature error
    /// remains, and that may converge faster than the theoretical order.
    PatchTest(f64),
    /// The minimum order for a singular field. No approximation on these meshes converges faster than the interpolant.
    Singular(f64),
}

struct Verdict {
    passed: bool,
    detail: String,
}

/// Stores the convergence rates of the levels of one sweep point, and checks them.
pub(super) fn judge(plan: &Plan, levels: &mut [Run], results: &mut CaseResults) {
    // A run whose errors could not be measured has a failing check of its own.
    let Some(errors) = levels.iter().map(|run| run.errors).collect::<Option<Vec<Errors>>>() else { return };
    let gradient = |e: &Errors| if e.exact_h1 > 0.0 { e.exact_h1 } else { TRANSLATION_GRADIENT_FACTOR * e.exact_l2 };
    let l2 = ErrorSequence::new(errors.iter().map(|e| (e.l2, e.exact_l2)));
    let h1 = ErrorSequence::new(errors.iter().map(|e| (e.h1, gradient(e))));
    for level in 1..levels.len() {
        let doublings = (levels[level].dofs as f64 / levels[level - 1].dofs as f64).log2()
            / if plan.is_solid() { 3.0 } else { 2.0 };
        levels[level].errors = Some(Errors {
            l2_rate: l2.rate(level),
            h1_rate: h1.rate(level),
            l2_rate_by_unknowns: l2.rate(level).map(|rate| rate / doublings),
            ..errors[level]
        });
    }
    let planned = &plan.runs[levels[0].index];
    results.convergence.push(Convergence {
        sweep: planned.sweep.clone(),
        l2_order: l2.fitted(),
        h1_order: h1.fitted(),
    });

    let label = if planned.sweep.is_empty() { String::new() } else { format!(" ({})", planned.sweep_label()) };
    let mut add = |name: &str, Verdict { passed, detail }: Verdict| {
        results.checks.push(Check::new(CheckKind::Manufactured, format!("{name}{label}"), passed, detail));
    };
    let [l2_order, h1_order] = required_orders(plan.order as f64, &errors);
    if let Some(verdict) = l2.verdict(l2_order) {
        add("L2 order", verdict);
    }
    let verdict = h1.verdict(h1_order);
    let has_order = verdict.is_some();
    if let Some(verdict) = verdict {
        add("H1 order", verdict);
    }
    // Without an order of convergence, or with only a low one, a wrong field could still pass.
    if !has_order || matches!(h1_order, RequiredOrder::Singular(_)) {
        add("H1 error", against_interpolant(&errors[errors.len() - 1]));
    }
    if !has_order {
        results.warnings.push(
            Code::OneLevel.warning("one level gives no order of convergence, so none is checked: set `mesh.levels`"),
        );
    }
}

/// The required orders in the L2 and H1 norms, for elements of the given degree.
fn required_orders(degree: f64, errors: &[Errors]) -> [RequiredOrder; 2] {
    if errors.iter().all(|errors| errors.held_exactly) {
        return [RequiredOrder::PatchTest(degree + 1.0), RequiredOrder::PatchTest(degree)];
    }
    if let [.., coarse, fine] = errors
        && let (true, Some(before), Some(after)) = (fine.singular, coarse.interpolant_h1, fine.interpolant_h1)
    {
        let interpolant_order = (before / after).log2();
        if interpolant_order > ORDER_TOLERANCE && interpolant_order < degree - ORDER_TOLERANCE {
            return [
                RequiredOrder::Singular(interpolant_order + L2_GAIN_AT_CRACK.min(interpolant_order)),
                RequiredOrder::Singular(interpolant_order),
            ];
        }
    }
    [RequiredOrder::Smooth(degree + 1.0), RequiredOrder::Smooth(degree)]
}

fn against_interpolant(errors: &Errors) -> Verdict {
    let Some(interpolation_error) = errors.interpolant_h1 else {
        let detail = "the exact field has no value at some node, so its interpolation error cannot be computed";
        return Verdict { passed: false, detail: detail.to_owned() };
    };
    let passed = errors.h1 <= MAX_INTERPOLATION_ERROR_RATIO * interpolation_error;
    let detail = format!(
        "the error is {}, and the interpolation error is {}; {MAX_INTERPOLATION_ERROR_RATIO} times that is allowed{}",
        number(errors.h1, 3),
        number(interpolation_error, 3),
        if passed { "" } else { TRACTION_FREE_HINT }
    );
    Verdict { passed, detail }
}

/// The errors of all levels in one norm.
struct ErrorSequence {
    errors: Vec<f64>,
    relative: Vec<f64>,
    /// The number of levels, up to the last one whose error is above the round-off floor.
    usable: usize,
}

impl ErrorSequence {
    /// Collects the errors from one pair (error, norm of the exact field) per level.
    fn new(levels: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut norm = Self { errors: Vec::new(), relative: Vec::new(), usable: 0 };
        for (error, exact) in levels {
            let relative = if error == 0.0 { 0.0 } else { error / exact };
            norm.errors.push(error);
            norm.relative.push(relative);
            if relative > ROUND_OFF_FLOOR {
                norm.usable = norm.errors.len();
            }
        }
        norm
    }

    fn rate(&self, level: usize) -> Option<f64> {
        if !(1..self.usable).contains(&level) {
            return None;
        }
        Some((self.errors[level - 1] / self.errors[level]).log2()).filter(|rate| rate.is_finite())
    }

    /// The order fitted to the three finest usable levels. For equally spaced levels, the least-squares slope equals
    /// the slope between the outer two.
    fn fitted(&self) -> Option<f64> {
        let last = self.rate(self.usable.checked_sub(1)?)?;
        Some(self.rate(self.usable - 2).map_or(last, |before| (before + last) / 2.0))
    }

    /// The verdict on the order of convergence. A single level gives `None`, unless its error vanishes or must vanish.
    fn verdict(&self, order: RequiredOrder) -> Option<Verdict> {
        match self.usable.checked_sub(1).and_then(|level| self.rate(level)) {
            Some(rate) => Some(self.judge_rate(rate, order)),
            None => self.judge_without_rate(matches!(order, RequiredOrder::PatchTest(_))),
        }
    }

    fn finest(&self) -> String {
        number(self.relative[self.relative.len() - 1], 2)
    }

    fn reaches_floor(&self) -> bool {
        self.usable < self.errors.len()
    }

    fn judge_rate(&self, rate: f64, order: RequiredOrder) -> Verdict {
        match order {
            RequiredOrder::PatchTest(minimum) => Verdict {
                passed: rate >= minimum - ORDER_TOLERANCE,
                detail: format!(
                    "this is a patch test; the quadrature error converges at order {rate:.2}, to {}",
                    self.finest()
                ),
            },
            RequiredOrder::Singular(minimum) => Verdict {
                passed: rate >= minimum - ORDER_TOLERANCE,
                detail: format!(
                    "the order is {rate:.3} on the finest levels; the exact field is singular, and its \
                     interpolant sets a minimum of {minimum:.2} − {ORDER_TOLERANCE}"
                ),
            },
            RequiredOrder::Smooth(theory) => {
                let fitted = self.fitted().unwrap_or(rate);
                let mut detail = format!(
                    "the order is {rate:.3} on the finest levels and {fitted:.3} fitted; theory requires \
                     {theory} ± {ORDER_TOLERANCE}"
                );
                if rate < STAGNATION_ORDER {
                    detail += TRACTION_FREE_HINT;
                } else if self.reaches_floor() {
                    detail += "; finer levels have only round-off error";
                }
                Verdict { passed: (rate - theory).abs() <= ORDER_TOLERANCE, detail }
            }
        }
    }

    fn judge_without_rate(&self, is_patch_test: bool) -> Option<Verdict> {
        let finest = self.finest();
        let passed = self.reaches_floor();
        let detail = match (passed, is_patch_test) {
            (true, true) => format!("this is a patch test, and the relative error is {finest}"),
            (true, false) => {
                format!("the relative error, {finest}, is round-off error, so it has no order of convergence")
            }
            (false, false) if self.errors.len() == 1 => return None,
            (false, _) => format!(
                "the relative error is {finest}, but should be zero; add `levels` to see whether it is quadrature error"
            ),
        };
        Some(Verdict { passed, detail })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passes(errors: &[f64], held_exactly: bool) -> Option<bool> {
        let order = if held_exactly { RequiredOrder::PatchTest(2.0) } else { RequiredOrder::Smooth(2.0) };
        ErrorSequence::new(errors.iter().map(|error| (*error, 1.0))).verdict(order).map(|verdict| verdict.passed)
    }

    #[test]
    fn the_finest_levels_decide() {
        assert_eq!(passes(&[1.0, 0.5, 0.125], false), Some(true));
        assert_eq!(passes(&[1.0, 0.25, 0.25 / 2f64.powf(1.89)], false), Some(false));
        assert_eq!(passes(&[1.0, 0.25, 0.25 / 2f64.powf(2.11)], false), Some(false));
        assert_eq!(passes(&[1.0], false), None);
    }

    #[test]
    fn round_off_passes_but_a_failed_patch_test_does_not() {
        assert_eq!(passes(&[1e-15, 3e-15], true), Some(true));
        assert_eq!(passes(&[8e-10, 2e-10, 5e-11, 6e-11], false), Some(true));
        assert_eq!(passes(&[1e-6], true), Some(false));
        assert_eq!(passes(&[1e-6, 1e-6], true), Some(false));
    }
}
