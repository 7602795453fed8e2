//! The checks, the table and the charts of the survey.

use tipfield_results::text::number;
use tipfield_results::{Axis, Chart, Check, CheckKind, Evidence, Series, Stroke, Table};

use crate::Extent;
use crate::samples::{Kind, Sample, Samples, Warned};

/// The least fraction of the error bars, and of the requests for an accuracy, that must hold.
const MIN_COVERAGE: f64 = 0.97;
/// The least fraction of the estimates from one mesh that must be at least the true error.
const MIN_SINGLE_MESH_COVERAGE: f64 = 0.9;
/// The largest median of a claim divided by its true error.
const MAX_MEDIAN_RATIO: f64 = 4.0;
/// A K with a larger relative error must draw a warning.
const WRONG: f64 = 0.05;
/// Fewer than `MAX_FALSE_ALARMS` of the values of K with a smaller relative error than `RIGHT` may draw one.
const RIGHT: f64 = 0.005;
const MAX_FALSE_ALARMS: f64 = 0.1;
/// The least fraction of the sequences and of the requests that must give a claim. Claiming nothing is always safe.
const MIN_CLAIMS: f64 = 0.5;
/// The largest number of misses that a check lists.
const MAX_LISTED: usize = 20;

/// How well some claims bound their true errors.
struct Coverage {
    samples: usize,
    claims: usize,
    misses: Vec<String>,
    median_ratio: f64,
}

impl Coverage {
    fn of<'a>(samples: impl IntoIterator<Item = &'a Sample>) -> Self {
        let mut coverage = Self { samples: 0, claims: 0, misses: Vec::new(), median_ratio: 0.0 };
        let mut ratios = Vec::new();
        for Sample { error, claim, label, .. } in samples {
            coverage.samples += 1;
            let Some(claim) = claim else { continue };
            ratios.push(claim / error);
            if claim < error {
                coverage.misses.push(format!("{label}: the error is {}, not {}", percent(*error), percent(*claim)));
            }
        }
        ratios.sort_by(f64::total_cmp);
        Self {
            claims: ratios.len(),
            median_ratio: ratios.get(ratios.len() / 2).copied().unwrap_or_default(),
            ..coverage
        }
    }

    fn fraction(&self) -> f64 {
        (self.claims - self.misses.len()) as f64 / self.claims.max(1) as f64
    }

    fn check(&self, name: &str, min_fraction: f64, max_median: f64, extent: Extent) -> Check {
        let has_claims = self.claims as f64 >= MIN_CLAIMS * self.samples as f64;
        let allowed = allowed_count(self.claims, 1.0 - min_fraction, extent);
        let passed = has_claims && self.claims > 0 && self.misses.len() <= allowed && self.median_ratio < max_median;
        let detail = format!(
            "{} of {} hold (at most {allowed} may miss), and their median is {} times the true error; {} more make no claim",
            percent(self.fraction()),
            self.claims,
            number(self.median_ratio, 2),
            self.samples - self.claims
        );
        with_notes(Check::new(CheckKind::Other, name, passed, detail), &self.misses)
    }

    fn row(&self, claim: &str, kind: Kind) -> Vec<String> {
        let counts = [self.samples, self.claims, self.misses.len()].map(|count| count.to_string());
        let figures = [number(100.0 * self.fraction(), 3), number(self.median_ratio, 2)];
        [claim, kind.name()].map(String::from).into_iter().chain(counts).chain(figures).collect()
    }
}

/// The largest count that is consistent with a `rate` among some samples. The quick part has so few samples that it
/// allows two standard deviations of chance.
fn allowed_count(samples: usize, rate: f64, extent: Extent) -> usize {
    let expected = samples as f64 * rate;
    let chance = if extent == Extent::Quick { 2.0 * (expected * (1.0 - rate)).sqrt() } else { 0.0 };
    (expected + chance) as usize
}

fn percent(fraction: f64) -> String {
    format!("{}%", number(100.0 * fraction, 3))
}

fn with_notes(mut check: Check, notes: &[String]) -> Check {
    check.evidence.notes.extend(notes.iter().take(MAX_LISTED).cloned());
    check
}

pub(crate) fn checks(samples: &Samples, extent: Extent) -> Vec<Check> {
    let select = |keep: fn(f64) -> bool| Vec::from_iter(samples.warnings.iter().filter(|run| keep(run.error)));
    let labels = |runs: &[&Warned], is_doubted: bool| {
        let chosen = runs.iter().filter(|run| run.is_doubted == is_doubted);
        Vec::from_iter(chosen.map(|run| format!("{}: the error is {}", run.label, percent(run.error))))
    };
    let [wrong, right] = [select(|error| error > WRONG), select(|error| error < RIGHT)];
    let [silent, alarms] = [labels(&wrong, false), labels(&right, true)];
    let of_wrong =
        format!("{} of {} values that are more than {} off have none", silent.len(), wrong.len(), percent(WRONG));
    let of_right = format!("{} of {} values within {} have one", alarms.len(), right.len(), percent(RIGHT));
    let has_few_alarms = (alarms.len() as f64) < MAX_FALSE_ALARMS * right.len() as f64;
    let mut checks = vec![
        Coverage::of(&samples.error_bars).check("error bars from three levels", MIN_COVERAGE, MAX_MEDIAN_RATIO, extent),
        Coverage::of(&samples.single_mesh).check(
            "estimates from one mesh",
            MIN_SINGLE_MESH_COVERAGE,
            MAX_MEDIAN_RATIO,
            extent,
        ),
        with_notes(
            Check::new(CheckKind::Other, "a wrong K has a warning", silent.is_empty() && !wrong.is_empty(), of_wrong),
            &silent,
        ),
        Coverage::of(&samples.requests).check("requested accuracies", MIN_COVERAGE, f64::INFINITY, extent),
    ];
    // The coarse meshes of the quick part give too few right values to measure a rate.
    if extent == Extent::Whole {
        let check = Check::new(CheckKind::Other, "a right K seldom has a warning", has_few_alarms, of_right);
        checks.push(with_notes(check, &alarms));
    }
    checks
}

pub(crate) fn evidence(samples: &Samples) -> Evidence {
    let mut evidence = Evidence::default();
    let mut rows = Vec::new();
    for (title, claim, samples) in [
        ("Estimates from one mesh", "estimate", &samples.single_mesh),
        ("Error bars from three levels", "error bar", &samples.error_bars),
        ("Requested accuracies", "requested error", &samples.requests),
    ] {
        let mut series = Vec::new();
        for kind in Kind::ALL.into_iter().filter(|kind| samples.iter().any(|sample| sample.kind == *kind)) {
            let of_kind = || samples.iter().filter(|sample| sample.kind == kind);
            rows.push(Coverage::of(of_kind()).row(claim, kind));
            let points = of_kind().filter_map(|sample| Some([sample.error, sample.claim?]));
            series.push(Series::new(kind.name(), Stroke::Markers, points.filter(|[error, claim]| error * claim > 0.0)));
        }
        let errors = || series.iter().flat_map(|series| series.points.iter().flatten()).map(|[error, _]| *error);
        let ends = [errors().fold(f64::INFINITY, f64::min), errors().fold(0.0, f64::max)];
        series.push(Series::new("equal", Stroke::Guide, ends.map(|error| [error; 2])));
        let axes = [Axis::log("true relative error"), Axis::log(format!("relative {claim}"))];
        evidence.charts.push(Chart::new(title, "A point below the line is a miss.", axes, series));
    }
    let header = ["claim", "quantity", "samples", "claims", "misses", "coverage in %", "median of claim / error"];
    let caption = "A sequence that does not converge, or a request that is not met, makes no claim.";
    evidence.tables.push(Table::new("Coverage", caption, &header, rows));
    evidence
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn claims_that_are_too_small_too_large_or_absent_fail() {
        let passes = |ratios: &[Option<f64>]| {
            let sample =
                |ratio: &Option<f64>| Sample { kind: Kind::Intensity, error: 1.0, claim: *ratio, label: String::new() };
            Coverage::of(&Vec::from_iter(ratios.iter().map(sample)))
                .check("", MIN_COVERAGE, MAX_MEDIAN_RATIO, Extent::Whole)
                .passed
        };
        assert!(passes(&[Some(1.5), Some(3.0), None]));
        for ratios in [&[Some(1.5), Some(0.9)][..], &[Some(5.0)], &[Some(2.0), None, None], &[]] {
            assert!(!passes(ratios), "{ratios:?}");
        }
    }
}
