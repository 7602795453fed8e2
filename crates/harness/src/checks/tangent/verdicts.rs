//! The verdicts on a derivative against differences of its function.

use tipfield_results::text::number;
use tipfield_results::{Axis, Chart, Check, CheckKind, Series, Slope, Stroke};

use super::finite_differences::{Findings, STEPS};
use super::order::Order;

/// The relative error within which some step must reproduce each entry.
const TOLERANCE: f64 = 1e-6;

/// The findings in each group of states, with its name, or why some could not be had.
pub(super) type Groups = Result<Vec<(String, Findings)>, String>;

/// The names of the two checks of one level.
pub(super) fn names(level: &str) -> [String; 2] {
    [format!("{level}: differences"), format!("{level}: Taylor remainder")]
}

/// A failed check, for one that could not be made.
pub(super) fn not_computed(kind: CheckKind, name: impl Into<String>, reason: &str) -> Check {
    Check::new(kind, name, false, format!("cannot be computed: {reason}"))
}

/// The two checks of one level.
pub(super) fn checks(kind: CheckKind, level: &str, groups: Groups) -> [Check; 2] {
    let failed = |reason: &str| names(level).map(|name| not_computed(kind, name, reason));
    let groups = match groups {
        Ok(groups) => groups,
        Err(reason) => return failed(&reason),
    };
    let Some(all) = groups.iter().map(|(_, findings)| findings.clone()).reduce(Findings::worse) else {
        return failed("no strained state lies in the law's domain");
    };
    if all.entries == 0 && all.worst.error == 0.0 {
        return failed("the stress changes in none of the states");
    }
    let [differences, taylor] = names(level);
    let detail = if all.worst.error.is_finite() {
        let error = number(all.worst.error, 2);
        format!("worst of {} entries: {}, off by {error} (tolerance {TOLERANCE:e})", all.entries, all.worst.name)
    } else {
        format!("cannot be computed: {} is not finite, or every step leaves the law's domain", all.worst.name)
    };
    [
        Check::new(kind, differences, all.worst.error <= TOLERANCE, detail).with_chart(errors_chart(level, &groups)),
        Check::new(kind, taylor, all.order.passes(), all.order.describe())
            .with_chart(remainders_chart(level, &groups, all.order)),
    ]
}

fn errors_chart(level: &str, groups: &[(String, Findings)]) -> Chart {
    let mut series = Vec::new();
    for (name, findings) in groups {
        let points = STEPS.into_iter().zip(findings.by_step).map(|(step, error)| [step, error]);
        series.push(Series::new(name, Stroke::Line, points));
    }
    let ends = [STEPS[0], STEPS[STEPS.len() - 1]];
    series.push(Series::new("tolerance", Stroke::Guide, ends.map(|step| [step, TOLERANCE])));
    let caption = "The worst entry at each step. Truncation spoils large steps and rounding small ones; each entry is \
                   judged at its own best step.";
    let axes = [Axis::log("relative step"), Axis::log("relative error")];
    Chart::new(format!("Central differences: {level}"), caption, axes, series)
}

fn remainders_chart(level: &str, groups: &[(String, Findings)], order: Order) -> Chart {
    let series = groups.iter().map(|(name, findings)| Series::new(name, Stroke::Line, findings.remainders.clone()));
    let caption = "A right tangent leaves slope 2, down to rounding.";
    let axes = [Axis::log("relative step"), Axis::log("relative remainder")];
    let mut chart = Chart::new(format!("Taylor remainder: {level}"), caption, axes, series.collect());
    if matches!(order, Order::Slope(_)) {
        chart.slopes.push(Slope { series: 0, order: 2.0 });
    }
    chart
}
