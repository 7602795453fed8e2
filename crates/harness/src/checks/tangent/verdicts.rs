//! The verdicts and charts of the finite-difference test and the Taylor remainder test.

use tipfield_results::text::number;
use tipfield_results::{Axis, Chart, Check, CheckKind, Series, Slope, Stroke};

use super::finite_differences::{DerivativeErrors, STEPS};
use super::order::ObservedOrder;

/// The relative error within which a finite difference must reproduce each entry, for at least one step size.
const TOLERANCE: f64 = 1e-6;

/// The name and the errors of each group of states, or the reason why they could not be computed.
pub(super) type ErrorsByGroup = Result<Vec<(String, DerivativeErrors)>, String>;

/// The names of the two checks of one level.
pub(super) fn names(level: &str) -> [String; 2] {
    [format!("{level}: differences"), format!("{level}: Taylor remainder")]
}

/// A check that fails because it could not be computed.
pub(super) fn not_computed(kind: CheckKind, name: impl Into<String>, reason: &str) -> Check {
    Check::new(kind, name, false, format!("cannot be computed: {reason}"))
}

/// The finite-difference check and the Taylor remainder check of one level.
pub(super) fn checks(kind: CheckKind, level: &str, groups: ErrorsByGroup) -> [Check; 2] {
    let failed = |reason: &str| names(level).map(|name| not_computed(kind, name, reason));
    let groups = match groups {
        Ok(groups) => groups,
        Err(reason) => return failed(&reason),
    };
    let Some(all) = groups.iter().map(|(_, errors)| errors.clone()).reduce(DerivativeErrors::worse) else {
        return failed("no strained state lies in the law's domain");
    };
    if all.entries == 0 && all.worst.error == 0.0 {
        return failed("the stress is constant in every state");
    }
    let [differences, taylor] = names(level);
    let detail = if all.worst.error.is_finite() {
        let error = number(all.worst.error, 2);
        format!(
            "the largest error of {} entries is {error}, in {} (tolerance {TOLERANCE:e})",
            all.entries, all.worst.name
        )
    } else {
        format!("cannot be computed: {} is not finite, or every step leaves the law's domain", all.worst.name)
    };
    [
        Check::new(kind, differences, all.worst.error <= TOLERANCE, detail).with_chart(errors_chart(level, &groups)),
        Check::new(kind, taylor, all.order.passes(), all.order.describe())
            .with_chart(remainders_chart(level, &groups, all.order)),
    ]
}

fn errors_chart(level: &str, groups: &[(String, DerivativeErrors)]) -> Chart {
    let mut series = Vec::new();
    for (name, errors) in groups {
        let points = STEPS.into_iter().zip(errors.by_step).map(|(step, error)| [step, error]);
        series.push(Series::new(name, Stroke::Line, points));
    }
    let ends = [STEPS[0], STEPS[STEPS.len() - 1]];
    series.push(Series::new("tolerance", Stroke::Guide, ends.map(|step| [step, TOLERANCE])));
    let caption = "The largest error at each step size. Truncation error dominates large steps, and round-off \
                   small ones. Each entry is checked at its best step.";
    let axes = [Axis::log("relative step"), Axis::log("relative error")];
    Chart::new(format!("Central differences: {level}"), caption, axes, series)
}

fn remainders_chart(level: &str, groups: &[(String, DerivativeErrors)], order: ObservedOrder) -> Chart {
    let series = groups.iter().map(|(name, errors)| Series::new(name, Stroke::Line, errors.remainders.clone()));
    let caption = "A consistent tangent gives slope 2, down to round-off error.";
    let axes = [Axis::log("relative step"), Axis::log("relative remainder")];
    let mut chart = Chart::new(format!("Taylor remainder: {level}"), caption, axes, series.collect());
    if matches!(order, ObservedOrder::Slope(_)) {
        chart.slopes.push(Slope { series: 0, order: 2.0 });
    }
    chart
}
