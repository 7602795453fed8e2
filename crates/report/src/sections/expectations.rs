//! Stated values beside ours.

use indexmap::{IndexMap, IndexSet};

use super::optional;
use crate::document::Page;
use crate::results::{Axis, Bound, CaseResults, Chart, Expectation, Series, Standing, Stroke, Table};
use crate::text::number;

const STANDINGS: [(Standing, &str); 3] =
    [(Standing::Agrees, "agrees"), (Standing::Differs, "differs"), (Standing::Fails, "fails")];

pub(super) fn by_source(results: &CaseResults) -> IndexMap<&str, Vec<&Expectation>> {
    let mut sources = IndexMap::<&str, Vec<_>>::new();
    results.expectations.iter().for_each(|found| sources.entry(&found.target.source).or_default().push(found));
    sources
}

pub(super) fn tables(page: &mut Page, results: &CaseResults, prefix: &str) {
    for (source, expectations) in by_source(results) {
        let reasons: IndexSet<&str> = expectations.iter().filter_map(|found| found.target.differs.as_deref()).collect();
        let row = |Expectation { target, found, standing }: &&Expectation| {
            let (stated, tolerance, difference) = match target.bound {
                Bound::Near { value, tolerance } => {
                    (number(value, 11), number(tolerance, 2), found.map(|found| (found - value, value)))
                }
                bound => (bound.to_string(), String::new(), None),
            };
            let relative = difference
                .map(|(difference, value)| 100.0 * difference / value.abs())
                .filter(|percent| percent.is_finite());
            let mut row = vec![
                target.quantity.clone(),
                results.plan.label(target.run),
                stated,
                optional(*found, 7),
                optional(difference.map(|(difference, _)| difference), 2),
                optional(relative, 2),
                tolerance,
                STANDINGS.iter().find(|(known, _)| known == standing).map_or("", |(_, word)| word).to_owned(),
            ];
            let reason = target.differs.as_deref().and_then(|reason| reasons.get_index_of(reason));
            row.extend((!reasons.is_empty()).then(|| reason.map(|index| format!("{}", index + 1)).unwrap_or_default()));
            row
        };
        let header = ["quantity", "run", "stated", "ours", "difference", "in %", "tolerance", "verdict", "note"];
        let notes: Vec<String> =
            reasons.iter().zip(1..).map(|(reason, index)| format!("Note {index}: {reason}")).collect();
        let header = &header[..header.len() - usize::from(reasons.is_empty())];
        page.table(Table::new(
            format!("{prefix}{source}"),
            notes.join(" "),
            header,
            expectations.iter().map(row).collect(),
        ));
    }
}

pub(super) fn chart(page: &mut Page, results: &CaseResults) {
    let share = |expectation: &Expectation| match (expectation.found?, expectation.target.bound) {
        (found, Bound::Near { value, tolerance }) => Some(((found - value).abs() / tolerance).max(1e-4)),
        (found, Bound::Below { below }) => Some(found / below),
        (found, Bound::Above { above }) => Some(above / found),
    };
    let series = STANDINGS.map(|(standing, name)| {
        let numbered = results.expectations.iter().zip(1..).filter(|(expectation, _)| expectation.standing == standing);
        Series::new(
            name,
            Stroke::Markers,
            numbered.filter_map(|(expectation, index)| Some([f64::from(index), share(expectation)?])),
        )
    });
    let limit = Series::new("limit", Stroke::Guide, [[0.0, 1.0], [results.expectations.len() as f64 + 1.0, 1.0]]);
    let series = series.into_iter().filter(|series| !series.points.is_empty()).chain([limit]).collect();
    let axes = [Axis::linear("expectation, in the case's order"), Axis::log("share of the tolerance or bound")];
    page.chart(Chart::new(
        "Expected values",
        "A point below the line holds. Shares under 1e-4 are drawn there.",
        axes,
        series,
    ));
}
