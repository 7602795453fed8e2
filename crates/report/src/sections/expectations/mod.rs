//! The comparison of computed values with the expected values that a case states.

mod comparison;
mod layout;

use comparison::Comparison;
use indexmap::IndexMap;
use tipfield_results::{Axis, Bound, CaseResults, Chart, Expectation, ExpectationStatus, Series, Stroke};

use crate::document::Page;

const STATUS_WORDS: [(ExpectationStatus, &str); 3] = [
    (ExpectationStatus::Agrees, "agrees"),
    (ExpectationStatus::Differs, "differs"),
    (ExpectationStatus::Fails, "fails"),
];

pub(super) fn by_source(results: &CaseResults) -> IndexMap<&str, Vec<&Expectation>> {
    let mut sources = IndexMap::<&str, Vec<_>>::new();
    for found in &results.expectations {
        sources.entry(&found.target.source).or_default().push(found);
    }
    sources
}

pub(super) fn tables(page: &mut Page, results: &CaseResults, prefix: &str) {
    for (source, expectations) in by_source(results) {
        let comparison = Comparison::new(results, &expectations);
        let grid =
            if comparison.fits_in_columns() { comparison.sweep_in_columns() } else { comparison.one_row_per_value() };
        page.table_as(comparison.table(format!("{prefix}{source}")), grid);
    }
}

pub(super) fn chart(page: &mut Page, results: &CaseResults) {
    let fraction = |expectation: &Expectation| match (expectation.found?, expectation.target.bound) {
        (found, Bound::Near { value, tolerance }) => Some(((found - value).abs() / tolerance).max(1e-4)),
        (found, Bound::Below { below }) => Some(found / below),
        (found, Bound::Above { above }) => Some(above / found),
    };
    let series = STATUS_WORDS.map(|(standing, name)| {
        let numbered = results.expectations.iter().zip(1..).filter(|(expectation, _)| expectation.standing == standing);
        Series::new(
            name,
            Stroke::Markers,
            numbered.filter_map(|(expectation, index)| Some([f64::from(index), fraction(expectation)?])),
        )
    });
    let limit = Series::new("limit", Stroke::Guide, [[0.0, 1.0], [results.expectations.len() as f64 + 1.0, 1.0]]);
    let series = series.into_iter().filter(|series| !series.points.is_empty()).chain([limit]).collect();
    let axes = [Axis::linear("expected value, in the case's order"), Axis::log("fraction of the tolerance or bound")];
    page.chart(Chart::new(
        "Expected values",
        "A point below the line agrees with its source. Fractions below 1e-4 are drawn at that value.",
        axes,
        series,
    ));
}
