//! The gap, slip, contact pressure and shear traction along each crack with contact.

use tipfield_results::text::exact;
use tipfield_results::{Axis, CaseResults, Chart, ContactState, CrackContact, Quantity, Series, Stroke, Table};

use super::selection::Selection;
use super::{heading, point};
use crate::document::Page;
use crate::tables::Column::{Number, Words};
use crate::tables::DIGITS;

/// The maximum number of cracks that get charts.
const MAX_CHARTED: usize = 4;
/// The maximum number of intervals whose contact states a caption lists.
const MAX_NAMED_INTERVALS: usize = 5;

struct Column {
    name: &'static str,
    /// A quantity that has the same unit as the column.
    same_unit: Quantity,
    values: fn(&CrackContact) -> &[f64],
}

const COLUMNS: [Column; 4] = [
    Column { name: "gap", same_unit: Quantity::UX, values: |crack| &crack.gap },
    Column { name: "slip", same_unit: Quantity::UX, values: |crack| &crack.slip },
    Column { name: "pressure", same_unit: Quantity::T22, values: |crack| &crack.pressure },
    Column { name: "shear", same_unit: Quantity::T22, values: |crack| &crack.shear },
];
/// A column that stays below this fraction of the largest column with the same unit is round-off error, and is drawn as
/// zero.
const ROUND_OFF: f64 = 1e-6;

pub(super) fn table(page: &mut Page, results: &CaseResults) {
    let is_solid = results.plan.is_solid();
    let mut rows = Vec::new();
    for run in results.finest() {
        let estimates = results.estimates(run);
        for (index, crack) in run.contact.iter().enumerate() {
            let mut row =
                vec![results.plan.label(run.index), if is_solid { (index + 1).to_string() } else { name(crack) }];
            row.extend(
                ContactState::ALL
                    .map(|state| exact(if is_solid { crack.area_in(state) } else { crack.length_in(state) })),
            );
            row.extend(
                CrackContact::SUMMARY.map(|(name, _)| exact(estimates[&format!("contact.{index}.{name}")].value)),
            );
            rows.push(row);
        }
    }
    let mut header = vec!["run".to_owned(), "crack".to_owned()];
    let extent = |state: ContactState| match heading(results, state.name(), Quantity::ALONG_LINE.key) {
        named if is_solid => named.strip_suffix(')').map_or(named.clone(), |unit| format!("{unit}²)")),
        named => named,
    };
    header.extend(ContactState::ALL.map(extent));
    header.extend(
        CrackContact::SUMMARY.map(|(name, same_unit)| heading(results, &name.replace('_', " "), same_unit.key)),
    );
    let caption = format!(
        "The table gives the open, sticking and sliding {} on the finest mesh. The forces are the integrals of the \
         contact pressure and the shear traction.",
        if is_solid { "areas" } else { "lengths" }
    );
    let columns = [&[Words; 2][..], &[Number(3); 3], &[Number(DIGITS); 5]].concat();
    page.table(Table::new("Contact", caption, &header, rows), &columns);
}

pub(super) fn charts(page: &mut Page, results: &CaseResults) {
    let selection = Selection::finest(results);
    let Some(last) = selection.runs.last().filter(|_| !results.plan.is_solid()) else { return };
    for (index, crack) in last.contact.iter().enumerate().take(MAX_CHARTED) {
        let along = || Axis::linear(heading(results, "distance along the crack", Quantity::ALONG_LINE.key));
        for column in &COLUMNS {
            let series = selection.series(|run| Some(curve(run.contact.get(index)?, column)));
            if series.iter().flat_map(|series| series.points.iter().flatten()).any(|[_, value]| *value != 0.0) {
                let axes = [along(), Axis::linear(heading(results, column.name, column.same_unit.key))];
                let title = format!("The {} along the crack {}", column.name, name(crack));
                page.chart(Chart::new(title, "The slip and the shear traction have the sign of K_II.", axes, series));
            }
        }
        let title = format!("Open, sticking and sliding parts of the crack {}", name(crack));
        let states =
            Vec::from_iter(crack.parts.iter().take(MAX_NAMED_INTERVALS).map(|state_series| state_series.state.name()))
                .join(", then ");
        let more = if crack.parts.len() > MAX_NAMED_INTERVALS { ", and so on" } else { "" };
        let caption = format!("For {}, the crack is {states}{more}.", results.plan.label(last.index));
        let axes = [along(), Axis::linear(heading(results, "displacement jump", Quantity::UX.key))];
        page.chart(Chart::new(
            title,
            caption,
            axes,
            ContactState::ALL.iter().filter_map(|state| state_series(crack, *state)).collect(),
        ));
    }
}

fn name(crack: &CrackContact) -> String {
    crack.ends().map(|[from, to]| format!("from {} to {}", point(from), point(to))).unwrap_or_default()
}

fn curve(crack: &CrackContact, column: &Column) -> Vec<[f64; 2]> {
    let magnitude =
        |column: &Column| (column.values)(crack).iter().fold(0.0, |largest, value| value.abs().max(largest));
    let reference_scale =
        COLUMNS.iter().filter(|other| other.same_unit.key == column.same_unit.key).map(magnitude).fold(0.0, f64::max);
    let is_jump = column.same_unit.key == Quantity::UX.key;
    let is_stuck = crack.state.iter().all(|state| *state == ContactState::Sticking);
    let is_round_off = magnitude(column) < ROUND_OFF * reference_scale || (is_jump && is_stuck);
    crack.s.iter().zip((column.values)(crack)).map(|(s, value)| [*s, if is_round_off { 0.0 } else { *value }]).collect()
}

/// The magnitude of the displacement jump at the nodes that are in one contact state.
fn state_series(crack: &CrackContact, state: ContactState) -> Option<Series> {
    let mut points = Vec::new();
    for (((s, gap), slip), node_state) in crack.s.iter().zip(&crack.gap).zip(&crack.slip).zip(&crack.state) {
        if *node_state == state {
            points.push([*s, if state == ContactState::Sticking { 0.0 } else { gap.hypot(*slip) }]);
        }
    }
    crack.state.contains(&state).then(|| Series::new(state.name(), Stroke::Markers, points))
}
