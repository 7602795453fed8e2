//! Gap, slip, pressure and shear along each crack whose faces may touch.

use tipfield_results::text::exact;
use tipfield_results::{Axis, CaseResults, Chart, CrackContact, Quantity, Run, Series, Stroke, Table, Touch};

use super::{curves, heading, legend, point};
use crate::document::Page;
use crate::tables::Column::{Number, Words};
use crate::tables::DIGITS;

/// The cracks that get charts of their own.
const CHARTED: usize = 4;
/// A caption names the states of this many parts.
const NAMED_PARTS: usize = 5;

type Column = fn(&CrackContact) -> &[f64];

/// Each has a name, and a quantity with its unit.
const COLUMNS: [(&str, Quantity, Column); 4] = [
    ("gap", Quantity::UX, |crack| &crack.gap),
    ("slip", Quantity::UX, |crack| &crack.slip),
    ("pressure", Quantity::T22, |crack| &crack.pressure),
    ("shear", Quantity::T22, |crack| &crack.shear),
];
/// A column that stays below this share of the other of its kind is rounding, and is drawn as zero.
const NOISE: f64 = 1e-6;

pub(super) fn table(page: &mut Page, results: &CaseResults) {
    let mut rows = Vec::new();
    for run in results.finest() {
        let estimates = results.estimates(run);
        for (index, crack) in run.contact.iter().enumerate() {
            let mut row = vec![results.plan.label(run.index), name(crack)];
            row.extend(Touch::ALL.map(|state| exact(crack.length_in(state))));
            row.extend(
                CrackContact::SUMMARY.map(|(name, _)| exact(estimates[&format!("contact.{index}.{name}")].value)),
            );
            rows.push(row);
        }
    }
    let mut header = vec!["run".to_owned(), "crack".to_owned()];
    header.extend(Touch::ALL.map(|state| heading(results, state.name(), Quantity::ALONG_LINE.key)));
    header.extend(CrackContact::SUMMARY.map(|(name, alike)| heading(results, &name.replace('_', " "), alike.key)));
    let caption = "On the finest mesh: the lengths that are open, sticking and sliding, and the integrals of the \
                   pressure and the shear.";
    let columns = [&[Words; 2][..], &[Number(3); 3], &[Number(DIGITS); 5]].concat();
    page.table(Table::new("Contact", caption, &header, rows), &columns);
}

pub(super) fn charts(page: &mut Page, results: &CaseResults) {
    let runs = curves::runs_to_draw(results);
    let Some(last) = runs.last() else { return };
    for (index, crack) in last.contact.iter().enumerate().take(CHARTED) {
        let along = || Axis::linear(heading(results, "distance along the crack", Quantity::ALONG_LINE.key));
        for (place, (column, alike, _)) in COLUMNS.iter().enumerate() {
            let of_run = |run: &&Run| {
                let crack = run.contact.get(index)?;
                Some(Series::new(legend(results, run), Stroke::Line, curve(crack, place)))
            };
            let series: Vec<Series> = runs.iter().filter_map(of_run).collect();
            if series.iter().flat_map(|series| series.points.iter().flatten()).any(|[_, value]| *value != 0.0) {
                let axes = [along(), Axis::linear(heading(results, column, alike.key))];
                let title = format!("The {column} along the crack {}", name(crack));
                page.chart(Chart::new(title, "Slip and shear have the sign of K_II.", axes, series));
            }
        }
        let title = format!("Open, sticking and sliding parts of the crack {}", name(crack));
        let states = Vec::from_iter(crack.parts.iter().take(NAMED_PARTS).map(|part| part.state.name())).join(", then ");
        let more = if crack.parts.len() > NAMED_PARTS { ", and so on" } else { "" };
        let caption = format!("For {}, it is {states}{more}.", results.plan.label(last.index));
        let axes = [along(), Axis::linear(heading(results, "size of the jump", Quantity::UX.key))];
        page.chart(Chart::new(
            title,
            caption,
            axes,
            Touch::ALL.iter().filter_map(|state| part(crack, *state)).collect(),
        ));
    }
}

fn name(crack: &CrackContact) -> String {
    crack.ends().map(|[from, to]| format!("from {} to {}", point(from), point(to))).unwrap_or_default()
}

fn curve(crack: &CrackContact, place: usize) -> Vec<[f64; 2]> {
    let size = |place: usize| COLUMNS[place].2(crack).iter().fold(0.0, |size, value| value.abs().max(size));
    let is_noise = size(place) < NOISE * size(place ^ 1)
        || (place < 2 && crack.state.iter().all(|state| *state == Touch::Sticking));
    crack.s.iter().zip(COLUMNS[place].2(crack)).map(|(s, value)| [*s, if is_noise { 0.0 } else { *value }]).collect()
}

/// The size of the jump at the nodes that are in one state.
fn part(crack: &CrackContact, state: Touch) -> Option<Series> {
    let jumps = crack
        .gap
        .iter()
        .zip(&crack.slip)
        .map(|(gap, slip)| if state == Touch::Sticking { 0.0 } else { gap.hypot(*slip) });
    let points = crack.s.iter().zip(jumps).zip(&crack.state).filter(|(_, own)| **own == state);
    crack
        .state
        .contains(&state)
        .then(|| Series::new(state.name(), Stroke::Markers, points.map(|((s, jump), _)| [*s, jump])))
}
