//! The solver statistics and the certificate of each run.

use indexmap::IndexSet;
use tipfield_results::text::exact;
use tipfield_results::{Axis, CaseResults, Chart, Margin, Run, Table};

use super::selection::Selection;
use super::{optional, point};
use crate::document::Page;
use crate::tables::Column::{Count, Number, Words};
use crate::tables::DIGITS;

pub(super) fn tables(page: &mut Page, results: &CaseResults) {
    let overview = overview(results);
    let mut columns = vec![Words, Count, Count, Number(2)];
    columns.extend([Number(DIGITS), Words].into_iter().cycle().take(overview.header.len() - columns.len()));
    page.table(overview, &columns);
    page.table(certificates(results), &[&[Words][..], &[Number(2); 4], &[Words; 4]].concat());
    page.table(contact_certificates(results), &[Words, Number(2), Number(2), Number(2)]);
}

pub(super) fn newton_history(results: &CaseResults) -> Chart {
    let history =
        |run: &Run| run.residuals.iter().enumerate().map(|(step, residual)| [step as f64, *residual]).collect();
    let series = Selection::finest(results).series(|run| Some(history(run)));
    let axes = [Axis::linear("Newton step"), Axis::log("relative residual")];
    Chart::new("Newton history", "The residual is shown for the finest mesh at the full load.", axes, series)
}

fn overview(results: &CaseResults) -> Table {
    let margins: IndexSet<&String> = results.runs.iter().flat_map(|run| run.margin_places.keys()).collect();
    let cells = |minimum: Option<Margin>| match minimum {
        Some(Margin { margin, at }) => [exact(margin), point(at)],
        None => Default::default(),
    };
    let mut rows = Vec::new();
    for (label, run) in results.labels() {
        let steps = if run.converged { run.timing.newton_steps.to_string() } else { "fails".to_owned() };
        let mut row = vec![label, run.dofs.to_string(), steps, optional(run.residuals.last().copied())];
        for name in &margins {
            row.extend(cells(margin(run, name)));
        }
        row.extend(cells(run.ellipticity.clone()));
        rows.push(row);
    }
    let mut header = ["run", "unknowns", "Newton steps", "residual"].map(String::from).to_vec();
    for name in &margins {
        header.extend([format!("min {name}"), "at".to_owned()]);
    }
    header.extend(["ellipticity margin", "at"].map(String::from));
    Table::new(
        "Solves and margins",
        "Each margin is the minimum over all Gauss points, and must be positive.",
        &header,
        rows,
    )
}

fn margin(run: &Run, name: &str) -> Option<Margin> {
    Some(Margin { margin: *run.margins.as_ref()?.get(name)?, at: run.margin_places.get(name)?.clone() })
}

fn certificates(results: &CaseResults) -> Table {
    let mut rows = Vec::new();
    for (label, run) in results.labels() {
        let Some(certificate) = run.certificate else { continue };
        let mut row = vec![label];
        row.extend(
            [certificate.out_of_balance, certificate.worst_node, certificate.net_force, certificate.net_moment]
                .map(optional),
        );
        row.extend(
            [certificate.finite && certificate.inside_domain, certificate.unique, certificate.stable_at_rest]
                .map(yes_or_no),
        );
        row.push(if certificate.passed { "certified" } else { "fails" }.to_owned());
        rows.push(row);
    }
    let header = [
        "run",
        "residual force",
        "worst node",
        "net force",
        "net moment",
        "in the law's domain",
        "unique",
        "stable when unstressed",
        "verdict",
    ];
    let caption = "Each number is recomputed from the final displacement, relative to the acting forces.";
    Table::new("Certificates", caption, &header, rows)
}

fn contact_certificates(results: &CaseResults) -> Table {
    let mut rows = Vec::new();
    for (label, run) in results.labels() {
        if let Some(certificate) = run.certificate.filter(|certificate| certificate.overlap.is_some()) {
            rows.push(
                [label]
                    .into_iter()
                    .chain([certificate.overlap, certificate.tension, certificate.friction].map(optional))
                    .collect(),
            );
        }
    }
    let caption = "Each number is the maximum over all crack nodes. The overlap is relative to the largest \
                   displacement. The other numbers are relative to the forces at the node.";
    Table::new("Certificates of contact", caption, &["run", "overlap", "tension", "friction"], rows)
}

fn yes_or_no(is_true: bool) -> String {
    if is_true { "yes" } else { "no" }.to_owned()
}
