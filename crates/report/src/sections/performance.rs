//! The performance page: run times by linear solver, by phase and by case.

use std::cmp::Reverse;

use indexmap::IndexSet;
use tipfield_results::files::SHARED_FOLDER;
use tipfield_results::text::number;
use tipfield_results::{Axis, CaseResults, Chart, Point, Run, Series, Stroke, Table};

use super::Entry;
use crate::document::Page;

/// The file name of the page.
pub(super) const PAGE: &str = "performance.html";

pub(super) fn solved_runs<'a>(entries: &[Entry<'a>]) -> Vec<&'a Run> {
    let timed = entries.iter().filter(|entry| !entry.results.plan.is_from_other_code);
    timed.flat_map(|entry| &entry.results.runs).filter(|run| run.converged).collect()
}

pub(crate) fn performance_page<'a>(entries: &[Entry]) -> Option<Page<'a>> {
    let solved = solved_runs(entries);
    let phases: IndexSet<&str> = solved.iter().flat_map(|run| run.timing.seconds.keys()).map(String::as_str).collect();
    if phases.is_empty() {
        return None;
    }
    let max_unknowns =
        |results: &&CaseResults| results.runs.iter().filter(|run| run.converged).map(|run| run.dofs).max();
    let largest = entries
        .iter()
        .map(|entry| entry.results)
        .filter(|results| !results.plan.is_from_other_code)
        .max_by_key(max_unknowns)?;

    let mut page = Page::new(format!("{SHARED_FOLDER}/{PAGE}"), SHARED_FOLDER, "Performance");
    page.paragraph(&format!(
        "Times are wall-clock seconds on {}. Small runs are solved in parallel, one on each core. A large run uses all \
         cores.",
        largest.provenance.machine
    ));
    page.chart(by_solver(&solved));
    page.chart(by_phase(largest, &phases));
    page.stored_table(&table(entries, &phases, solved.iter().map(|run| run.timing.total()).sum()));
    Some(page)
}

fn axes() -> [Axis; 2] {
    [Axis::log("unknowns"), Axis::log("time (s)")]
}

fn total_time(run: &&Run) -> Point {
    [run.dofs as f64, run.timing.total()]
}

fn seconds(run: &Run, phase: &str) -> f64 {
    run.timing.seconds.get(phase).copied().unwrap_or_default()
}

pub(super) fn by_solver(runs: &[&Run]) -> Chart {
    let mut series = Vec::new();
    for solver in ["multigrid", "cholesky", "lu"] {
        let points = runs.iter().filter(|run| run.timing.linear_solver == solver).map(total_time);
        series.push(Series::new(solver, Stroke::Markers, points));
    }
    series.retain(|series| !series.points.is_empty());
    Chart::new("Time against unknowns", "Each point is one run, marked by its linear solver.", axes(), series)
}

fn by_phase(results: &CaseResults, phases: &IndexSet<&str>) -> Chart {
    let levels = results.refinement_series().into_iter().max_by_key(Vec::len).unwrap_or_default();
    let mut series = vec![Series::new("total", Stroke::Line, levels.iter().map(total_time))];
    for &phase in phases {
        series.push(Series::new(phase, Stroke::Line, levels.iter().map(|run| [run.dofs as f64, seconds(run, phase)])));
    }
    Chart::new("Time by phase", format!("The points are the mesh levels of {}.", results.case), axes(), series)
}

fn table(entries: &[Entry], phases: &IndexSet<&str>, total: f64) -> Table {
    let mut cases: Vec<&CaseResults> = entries.iter().map(|entry| entry.results).collect();
    cases.retain(|results| !results.runs.is_empty());
    cases.sort_by_key(|results| Reverse(results.runs.iter().map(|run| run.dofs).sum::<usize>()));
    let mut rows = Vec::new();
    for CaseResults { case, runs, .. } in cases {
        let mut row = vec![
            case.clone(),
            runs.len().to_string(),
            runs.iter().map(|run| run.dofs).max().unwrap_or(0).to_string(),
            runs.iter().map(|run| run.timing.newton_steps).fold(0, usize::saturating_add).to_string(),
            runs.iter().map(|run| run.timing.krylov_steps).fold(0, usize::saturating_add).to_string(),
        ];
        for phase in phases {
            row.push(format!("{:.3}", runs.iter().map(|run| seconds(run, phase)).sum::<f64>()));
        }
        row.push(format!("{:.3}", runs.iter().map(|run| run.timing.total()).sum::<f64>()));
        rows.push(row);
    }
    let mut header = vec!["case", "runs", "most unknowns", "Newton steps", "Krylov steps"];
    header.extend(phases);
    header.push("total");
    let caption = format!("Times are summed over the runs of each case. The total is {} s.", number(total, 3));
    Table::new("Seconds by phase", caption, &header, rows)
}
