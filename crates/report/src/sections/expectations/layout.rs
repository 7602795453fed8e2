//! The typeset layouts of a comparison: with a column for each sweep point, or with a row for each value.

use indexmap::IndexMap;
use tipfield_results::{Bound, Expectation, ExpectationStatus};

use super::comparison::{Comparison, percent_difference, status_word};
use crate::sections::{row_heading, run_name, sweep_table};
use crate::tables::{Cell, DIGITS, Grid, Power};

impl<'a> Comparison<'a> {
    /// The expected values, grouped by the quantity name that heads their rows.
    fn by_quantity(&self) -> IndexMap<String, Vec<&'a Expectation>> {
        let mut quantities = IndexMap::<String, Vec<_>>::new();
        for &found in self.expectations {
            let read = found.target.reading().filter(|_| self.is_one_reading());
            quantities
                .entry(read.map_or(found.target.quantity.clone(), |read| read.true_quantity))
                .or_default()
                .push(found);
        }
        quantities
    }

    fn computed(&self) -> &'static str {
        if self.is_one_reading() { "computed by reading" } else { "computed" }
    }

    pub fn sweep_in_columns(&self) -> Grid {
        let runs = self.runs();
        let mut rows = Vec::new();
        for (quantity, all) in self.by_quantity() {
            let power = power_of(&all);
            let mut row = |head: Cell, source: &str, cell: fn(&Expectation, Power) -> Cell| {
                let in_column = |run: &usize| all.iter().find(|found| found.target.run == *run);
                let cells = runs.iter().map(|run| in_column(run).map_or(Cell::empty(), |found| cell(found, power)));
                rows.push([head, Cell::text(source)].into_iter().chain(cells).collect());
            };
            row(row_heading(self.results, &quantity, power), "stated", stated);
            row(Cell::empty(), self.computed(), computed);
            if all.iter().any(|found| found.true_mean.is_some()) {
                row(Cell::empty(), "true cell average", true_mean);
            }
        }
        let mut headings = vec!["quantity".to_owned(), String::new()];
        headings.extend(runs.iter().map(|run| sweep_table::column_heading(self.results, *run)));
        Grid::new(headings, rows)
    }

    pub fn one_row_per_value(&self) -> Grid {
        let percent = |value: Option<f64>| {
            value.filter(|value| value.is_finite()).map_or(Cell::empty(), |value| Power::Individual.number(value, 2))
        };
        let mut rows = Vec::new();
        for (quantity, all) in self.by_quantity() {
            let power = power_of(&all);
            for found in all {
                let (relation, allowed) = match found.target.bound {
                    Bound::Near { value, tolerance } => ("", Some(100.0 * tolerance / value.abs())),
                    Bound::Below { .. } => ("below", None),
                    Bound::Above { .. } => ("above", None),
                };
                rows.push(vec![
                    row_heading(self.results, &quantity, power),
                    Cell::text(run_name(self.results, found.target.run)),
                    Cell::text(relation),
                    stated(found, power),
                    computed(found, power),
                    true_mean(found, power),
                    percent(percent_difference(found)),
                    percent(allowed),
                    Cell::text(status_word(found.standing)),
                    Cell::text(if self.notes.len() > 1 { self.note(found) } else { String::new() }),
                ]);
            }
        }
        let headings = [
            "quantity",
            "run",
            "",
            "stated",
            self.computed(),
            "true cell average",
            "difference (%)",
            "tolerance (%)",
            "verdict",
            "note",
        ];
        Grid::new(headings.map(String::from).to_vec(), rows)
    }
}

fn stated_value(expectation: &Expectation) -> f64 {
    let (Bound::Near { value, .. } | Bound::Below { below: value } | Bound::Above { above: value }) =
        expectation.target.bound;
    value
}

fn power_of(all: &[&Expectation]) -> Power {
    Power::of(all.iter().flat_map(|found| [Some(stated_value(found)), found.found]).flatten())
}

fn stated(expectation: &Expectation, power: Power) -> Cell {
    let tolerance = if let Bound::Near { tolerance, .. } = expectation.target.bound { tolerance } else { 0.0 };
    power.reference_value(stated_value(expectation), tolerance, DIGITS)
}

fn computed(expectation: &Expectation, power: Power) -> Cell {
    let cell = expectation.found.map_or(Cell::text("none"), |value| power.number(value, DIGITS));
    if expectation.standing == ExpectationStatus::Agrees {
        cell
    } else {
        Cell { status: status_word(expectation.standing), ..cell }
    }
}

fn true_mean(expectation: &Expectation, power: Power) -> Cell {
    expectation.true_mean.map_or(Cell::empty(), |value| power.number(value, DIGITS))
}
