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
    /// The minimum order where the errors of the mesh, of the time steps and of other fields add up.
    AtLeast(f64),
}

impl RequiredOrder {
    /// The requirement if other errors converge at only this `limit`.
    fn limited_to(self, limit: f64) -> Self {
        match self {
            Self::Singular(order) => Self::Singular(order.min(limit)),
            Self::Smooth(order) | Self::PatchTest(order) | Self::AtLeast(order) => Self::AtLeast(order.min(limit)),
        }
    }
}

struct Verdict {
    passed: bool,
    detail: String,
}

/// Stores the convergence rates of the levels of one sweep point, and checks them.
pub(super) fn judge(plan: &Plan, levels: &mut [Run], results: &mut CaseResults) {
    judge_unknown(plan, None, levels, results);
    for field in plan.fields.keys() {
        judge_unknown(plan, Some(field), levels, results);
    }
}

/// Judges the errors of a field, or with `None` of the displacement.
fn judge_unknown(plan: &Plan, field: Option<&str>, levels: &mut [Run], results: &mut CaseResults) {
    // A run whose errors could not be measured has a failing check of its own.
    let Some(errors) = levels.iter().map(|run| run.errors_of(field)).collect::<Option<Vec<Errors>>>() else { return };
    let gradient = |e: &Errors| if e.exact_h1 > 0.0 { e.exact_h1 } else { TRANSLATION_GRADIENT_FACTOR * e.exact_l2 };
    let halvings = halvings(plan, &errors);
    let l2 = errors.iter().map(|e| Level { error: e.l2, exact: e.exact_l2, floor: e.l2_floor });
    let h1 = errors.iter().map(|e| Level { error: e.h1, exact: gradient(e), floor: e.h1_floor });
    let [l2, h1] = [ErrorSequence::new(l2, &halvings), ErrorSequence::new(h1, &halvings)];
    for level in 1..levels.len() {
        let doublings = (levels[level].dofs as f64 / levels[level - 1].dofs as f64).log2()
            / if plan.is_solid() { 3.0 } else { 2.0 };
        let with_rates = Errors {
            l2_rate: l2.rate(level),
            h1_rate: h1.rate(level),
            l2_rate_by_unknowns: l2.rate(level).map(|rate| rate * halvings[level] / doublings),
            ..errors[level]
        };
        match field {
            Some(field) => levels[level].field_errors[field] = with_rates,
            None => levels[level].errors = Some(with_rates),
        }
    }
    let planned = &plan.runs[levels[0].index];
    if field.is_none() {
        let sweep = planned.sweep.clone();
        results.convergence.push(Convergence { sweep, l2_order: l2.fitted(), h1_order: h1.fitted() });
    }

    let mut label = field.map_or(String::new(), |field| format!(" of `{field}`"));
    if !planned.sweep.is_empty() {
        label += &format!(" ({})", planned.sweep_label());
    }
    let mut add = |name: &str, Verdict { passed, detail }: Verdict| {
        results.checks.push(Check::new(CheckKind::Manufactured, format!("{name}{label}"), passed, detail));
    };
    let [l2_order, h1_order] = required_orders(plan.degree_of(field) as f64, &errors, halvings[errors.len() - 1])
        .map(|order| plan.max_order().map_or(order, |limit| order.limited_to(limit as f64)));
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
        let remedy = if plan.is_from_other_code { "give a second file" } else { "set `mesh.levels`" };
        let text = format!("one level gives no order of convergence, so none is checked: {remedy}");
        results.warnings.push(Code::OneLevel.warning(text));
    }
}

/// For each level, how often the cell size has been halved since the level before.
fn halvings(plan: &Plan, errors: &[Errors]) -> Vec<f64> {
    let mut halvings = vec![1.0; errors.len()];
    for level in (1..errors.len()).filter(|_| plan.is_from_other_code) {
        if let (Some(coarse), Some(fine)) = (errors[level - 1].h, errors[level].h) {
            halvings[level] = (coarse / fine).log2();
        }
    }
    halvings
}

/// The required orders in the L2 and H1 norms, for elements of the given degree. `halvings` is that of the last level.
fn required_orders(degree: f64, errors: &[Errors], halvings: f64) -> [RequiredOrder; 2] {
    if errors.iter().all(|errors| errors.held_exactly) {
        return [RequiredOrder::PatchTest(degree + 1.0), RequiredOrder::PatchTest(degree)];
    }
    if let [.., coarse, fine] = errors
        && let (true, Some(before), Some(after)) = (fine.singular, coarse.interpolant_h1, fine.interpolant_h1)
    {
        let interpolant_order = (before / after).log2() / halvings;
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

/// The error of one level in one norm.
struct Level {
    error: f64,
    /// The norm of the exact field.
    exact: f64,
    /// The error that the rounding of a file may explain.
    floor: Option<f64>,
}

/// The errors of all levels in one norm.
struct ErrorSequence {
    halvings: Vec<f64>,
    errors: Vec<f64>,
    relative: Vec<f64>,
    /// The number of levels, up to the last one whose error is above the round-off floor.
    usable: usize,
}

impl ErrorSequence {
    fn new(levels: impl Iterator<Item = Level>, halvings: &[f64]) -> Self {
        let mut norm = Self { halvings: halvings.to_vec(), errors: Vec::new(), relative: Vec::new(), usable: 0 };
        for Level { error, exact, floor } in levels {
            let relative = if error == 0.0 { 0.0 } else { error / exact };
            norm.errors.push(error);
            norm.relative.push(relative);
            if relative > ROUND_OFF_FLOOR && floor.is_none_or(|floor| error > floor) {
                norm.usable = norm.errors.len();
            }
        }
        norm
    }

    fn rate(&self, level: usize) -> Option<f64> {
        if !(1..self.usable).contains(&level) {
            return None;
        }
        Some((self.errors[level - 1] / self.errors[level]).log2() / self.halvings[level])
            .filter(|rate| rate.is_finite())
    }

    /// The order between the outer two of the three finest usable levels. For equally spaced levels, that is the
    /// least-squares slope.
    fn fitted(&self) -> Option<f64> {
        let last = self.rate(self.usable.checked_sub(1)?)?;
        let Some(before) = self.rate(self.usable - 2) else { return Some(last) };
        let [first_step, last_step] = [2, 1].map(|back| self.halvings[self.usable - back]);
        Some((before * first_step + last * last_step) / (first_step + last_step))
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
            RequiredOrder::AtLeast(minimum) => Verdict {
                passed: rate >= minimum - ORDER_TOLERANCE,
                detail: format!(
                    "the order is {rate:.3} on the finest levels; theory requires at least {minimum} − {ORDER_TOLERANCE}"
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
        let levels = errors.iter().map(|&error| Level { error, exact: 1.0, floor: None });
        ErrorSequence::new(levels, &vec![1.0; errors.len()]).verdict(order).map(|verdict| verdict.passed)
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
