//! What each page says.

mod case;
mod convergence;
mod expectations;
mod fields;
mod first;
mod performance;
mod refinement;
mod runs;
mod tips;

pub(crate) use case::case_page;
pub(crate) use first::first_page;
pub(crate) use performance::performance_page;

use crate::figure::symbols;
use crate::results::{CaseResults, Run};
use crate::text::number;

/// As many series as a chart can tell apart.
const SERIES: usize = 7;

/// Up to [`SERIES`] items, evenly spread and with both ends.
fn spread<T>(items: Vec<T>) -> Vec<T> {
    let last = items.len().saturating_sub(1);
    let is_chosen = |index: usize| (0..SERIES).any(|k| k * last / (SERIES - 1) == index);
    items.into_iter().enumerate().filter(|(index, _)| is_chosen(*index)).map(|(_, item)| item).collect()
}

fn optional(value: Option<f64>, digits: usize) -> String {
    value.map(|value| number(value, digits)).unwrap_or_default()
}

fn point([x, y]: [f64; 2]) -> String {
    format!("({}, {})", number(x, 5), number(y, 5))
}

impl CaseResults {
    /// The solved runs on the finest mesh.
    fn finest(&self) -> Vec<&Run> {
        let levels = self.plan.levels();
        self.runs.iter().filter(|run| run.converged && run.level + 1 >= levels).collect()
    }

    /// The solved runs of each sweep point, coarse to fine.
    fn ladders(&self) -> Vec<Vec<&Run>> {
        let levels = self.plan.levels().max(1);
        let ladders = self.runs.chunk_by(|a, b| a.index / levels == b.index / levels);
        ladders
            .map(|runs| runs.iter().filter(|run| run.converged).collect::<Vec<_>>())
            .filter(|runs| !runs.is_empty())
            .collect()
    }

    /// A run's swept values, for a legend.
    fn legend(&self, run: &Run) -> String {
        self.plan.runs.get(run.index).map(|planned| symbols::sweep(&planned.sweep)).unwrap_or_default()
    }

    /// The name of each run, for the first column of a table.
    fn labels(&self) -> impl Iterator<Item = (String, &Run)> {
        self.runs.iter().map(|run| (self.plan.label(run.index), run))
    }

    fn heading(&self, text: &str, name: &str) -> String {
        symbols::with_unit(text, name, &self.plan.presentation.units)
    }
}
