//! The data of a comparison between the values of one source and the computed values.

use indexmap::IndexSet;
use tipfield_results::text::exact;
use tipfield_results::{Bound, CaseResults, Expectation, ExpectationStatus, Table};

use super::STATUS_WORDS;
use crate::sections::optional;
use crate::sections::selection::MAX_SERIES;

pub(super) struct Comparison<'a> {
    pub results: &'a CaseResults,
    pub expectations: &'a [&'a Expectation],
    /// The reasons why some values are known to differ.
    pub notes: IndexSet<&'a str>,
    /// The readings from which some of the computed values come.
    readings: IndexSet<&'a str>,
}

impl<'a> Comparison<'a> {
    pub fn new(results: &'a CaseResults, expectations: &'a [&'a Expectation]) -> Self {
        let targets = || expectations.iter().map(|expectation| &expectation.target);
        Self {
            results,
            expectations,
            notes: targets().filter_map(|target| target.differs.as_deref()).collect(),
            readings: targets().filter_map(|target| Some(target.reading()?.reading)).collect(),
        }
    }

    /// Whether all computed values come from one reading, so that the rows need not name it.
    pub fn is_one_reading(&self) -> bool {
        self.readings.len() == 1 && self.expectations.iter().all(|found| found.target.reading().is_some())
    }

    pub fn table(&self, title: String) -> Table {
        let mut header = vec!["quantity", "run", "stated"];
        header.push(if self.is_one_reading() { "computed by reading" } else { "computed" });
        if !self.readings.is_empty() {
            header.push("true cell average");
        }
        header.extend(["difference", "in %", "tolerance", "verdict"]);
        if !self.notes.is_empty() {
            header.push("note");
        }
        let mut caption = Vec::new();
        for &name in &self.readings {
            let description = self.results.plan.readings.get(name).map_or("", String::as_str);
            caption.push(format!("The computed values use the reading “{name}”. {description}").trim_end().to_owned());
        }
        for (index, note) in self.notes.iter().enumerate() {
            let mark = if self.notes.len() == 1 { "†".to_owned() } else { format!("† Note {}:", index + 1) };
            caption.push(format!("{mark} {note}"));
        }
        if self.expectations.iter().any(|found| found.standing == ExpectationStatus::Fails) {
            caption.push("‡ The value is outside its tolerance.".to_owned());
        } else if self.fits_in_columns() {
            let which = if self.notes.is_empty() { "Each" } else { "Every other" };
            caption.push(format!("{which} value agrees within its tolerance."));
        }
        let rows = self.expectations.iter().map(|expectation| self.row(expectation)).collect();
        Table::new(title, caption.join(" "), &header, rows)
    }

    fn row(&self, expectation @ Expectation { target, found, true_mean, standing }: &Expectation) -> Vec<String> {
        let quantity = match target.reading() {
            Some(read) if self.is_one_reading() => read.extreme,
            _ => &target.quantity,
        };
        let stated = match target.bound {
            Bound::Near { value, .. } => exact(value),
            Bound::Below { below } => format!("below {}", exact(below)),
            Bound::Above { above } => format!("above {}", exact(above)),
        };
        let mut row = vec![quantity.to_owned(), self.results.plan.label(target.run), stated, optional(*found)];
        if !self.readings.is_empty() {
            row.push(optional(*true_mean));
        }
        if let Bound::Near { value, tolerance } = target.bound {
            row.push(optional(found.map(|found| found - value)));
            row.push(optional(percent_difference(expectation)));
            row.push(exact(tolerance));
        } else {
            row.extend([String::new(), String::new(), String::new()]);
        }
        row.push(status_word(*standing).to_owned());
        if !self.notes.is_empty() {
            row.push(self.note(expectation));
        }
        row
    }

    pub fn runs(&self) -> Vec<usize> {
        let mut runs: Vec<usize> = self.expectations.iter().map(|found| found.target.run).collect();
        runs.sort_unstable();
        runs.dedup();
        runs
    }

    /// Whether the table can have a column for each sweep point, with one stated value in each cell.
    pub fn fits_in_columns(&self) -> bool {
        let levels: IndexSet<usize> = self.runs().iter().map(|run| run % self.results.plan.levels().max(1)).collect();
        let table_cells: IndexSet<_> =
            self.expectations.iter().map(|found| (&found.target.quantity, found.target.run)).collect();
        let is_near = |found: &&Expectation| matches!(found.target.bound, Bound::Near { .. });
        (2..=MAX_SERIES).contains(&self.runs().len())
            && levels.len() == 1
            && table_cells.len() == self.expectations.len()
            && self.notes.len() <= 1
            && self.expectations.iter().all(is_near)
    }

    pub fn note(&self, expectation: &Expectation) -> String {
        let note = expectation.target.differs.as_deref().and_then(|note| self.notes.get_index_of(note));
        note.map(|index| (index + 1).to_string()).unwrap_or_default()
    }
}

pub(super) fn status_word(standing: ExpectationStatus) -> &'static str {
    STATUS_WORDS.iter().find(|(known, _)| *known == standing).map_or("", |(_, status_word)| status_word)
}

pub(super) fn percent_difference(expectation: &Expectation) -> Option<f64> {
    let Bound::Near { value, .. } = expectation.target.bound else { return None };
    Some(100.0 * (expectation.found? - value) / value.abs()).filter(|percent| percent.is_finite())
}
