//! The order at which a manufactured solution converges.

use tipfield_report::results::{CaseResults, Check, CheckKind, Convergence, Errors, Plan, Run};
use tipfield_report::text::number;

/// How far the order between the two finest levels may be from theory.
const ALLOWED: f64 = 0.1;
/// An error below this share of the exact field's norm is the solver's and rounding's, not the mesh's.
const FLOOR: f64 = 1e-10;

/// Fills in the rates of one sweep point's levels, and judges them.
pub(super) fn judge(plan: &Plan, ladder: &mut [Run], results: &mut CaseResults) {
    let Some(errors) = ladder.iter().map(|run| run.errors).collect::<Option<Vec<Errors>>>() else { return };
    // A rigid shift has no gradient, and the size of the field stands in for it.
    let l2 = Norm::new(errors.iter().map(|e| (e.l2, e.exact_l2)));
    let h1 = Norm::new(errors.iter().map(|e| (e.h1, if e.exact_h1 > 0.0 { e.exact_h1 } else { 1e3 * e.exact_l2 })));
    for level in 1..ladder.len() {
        let doublings = (ladder[level].dofs as f64 / ladder[level - 1].dofs as f64).log2() / 2.0;
        let (l2_rate, h1_rate) = (l2.rate(level), h1.rate(level));
        ladder[level].errors = Some(Errors {
            l2_rate,
            h1_rate,
            l2_rate_by_unknowns: l2_rate.map(|rate| rate / doublings),
            ..errors[level]
        });
    }
    let planned = &plan.runs[ladder[0].index];
    results.convergence.push(Convergence {
        sweep: planned.sweep.clone(),
        l2_order: l2.fitted(),
        h1_order: h1.fitted(),
    });

    let held_exactly = errors.iter().all(|errors| errors.held_exactly);
    let label = if planned.sweep.is_empty() { String::new() } else { format!(" ({})", planned.sweep_label()) };
    for (name, norm, theory) in [("L2", l2, plan.order + 1), ("H1", h1, plan.order)] {
        match norm.verdict(theory as f64, held_exactly) {
            Some((passed, detail)) => {
                results.checks.push(Check::new(CheckKind::Manufactured, format!("{name} order{label}"), passed, detail))
            }
            None => results
                .warnings
                .push("one level gives no order of convergence, so none is checked: set `mesh.levels`".to_owned()),
        }
    }
}

/// The errors in one norm.
struct Norm {
    errors: Vec<f64>,
    relative: Vec<f64>,
    /// The levels up to the last one above the floor.
    usable: usize,
}

impl Norm {
    fn new(levels: impl Iterator<Item = (f64, f64)>) -> Self {
        let (errors, relative): (Vec<_>, Vec<_>) =
            levels.map(|(error, exact)| (error, if error == 0.0 { 0.0 } else { error / exact })).unzip();
        Self { usable: relative.iter().rposition(|error| *error > FLOOR).map_or(0, |last| last + 1), errors, relative }
    }

    fn rate(&self, level: usize) -> Option<f64> {
        (1..self.usable)
            .contains(&level)
            .then(|| (self.errors[level - 1] / self.errors[level]).log2())
            .filter(|rate| rate.is_finite())
    }

    /// Over equally spaced levels, the least-squares slope of three is that between the outer two.
    fn fitted(&self) -> Option<f64> {
        let last = self.rate(self.usable.checked_sub(1)?)?;
        Some(self.rate(self.usable - 2).map_or(last, |before| (before + last) / 2.0))
    }

    fn verdict(&self, theory: f64, held_exactly: bool) -> Option<(bool, String)> {
        let finest = number(self.relative[self.relative.len() - 1], 2);
        let reaches_floor = self.usable < self.errors.len();
        match self.usable.checked_sub(1).and_then(|level| self.rate(level)) {
            // What error is left comes from quadrature, which may fall faster than interpolation error would.
            Some(rate) if held_exactly => {
                let detail = format!(
                    "the elements hold this solution exactly; the error of quadrature falls at order {rate:.2}, to {finest}"
                );
                Some((rate >= theory - ALLOWED, detail))
            }
            Some(rate) => {
                let fitted = self.fitted().unwrap_or(rate);
                let remark = match reaches_floor {
                    _ if rate < 0.5 => "; a side with neither the exact displacement nor `traction: exact` is free",
                    true => "; finer levels are at the rounding floor",
                    false => "",
                };
                let detail = format!(
                    "{rate:.3} on the finest levels and {fitted:.3} fitted, against {theory} ± {ALLOWED}{remark}"
                );
                Some(((rate - theory).abs() <= ALLOWED, detail))
            }
            None if reaches_floor && held_exactly => {
                Some((true, format!("the elements hold this solution exactly: the relative error is {finest}")))
            }
            None if reaches_floor => {
                Some((true, format!("the relative error, {finest}, is at the rounding floor, so it has no order")))
            }
            None if held_exactly || self.errors.len() > 1 => Some((
                false,
                format!(
                    "the relative error is {finest} where it should vanish; if quadrature is the cause, more `levels` show it"
                ),
            )),
            None => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passes(errors: &[f64], held_exactly: bool) -> Option<bool> {
        Norm::new(errors.iter().map(|error| (*error, 1.0))).verdict(2.0, held_exactly).map(|(passed, _)| passed)
    }

    #[test]
    fn the_finest_levels_decide() {
        assert_eq!(passes(&[1.0, 0.5, 0.125], false), Some(true));
        assert_eq!(passes(&[1.0, 0.25, 0.25 / 2f64.powf(1.89)], false), Some(false));
        assert_eq!(passes(&[1.0, 0.25, 0.25 / 2f64.powf(2.11)], false), Some(false));
        assert_eq!(passes(&[1.0], false), None);
    }

    #[test]
    fn rounding_is_no_failure_but_a_missed_patch_test_is() {
        assert_eq!(passes(&[1e-15, 3e-15], true), Some(true));
        assert_eq!(passes(&[8e-10, 2e-10, 5e-11, 6e-11], false), Some(true));
        assert_eq!(passes(&[1e-6], true), Some(false));
        assert_eq!(passes(&[1e-6, 1e-6], true), Some(false));
    }
}
