//! The differences between two sets of stored results, A and B.

mod effort;
mod overlays;

use tipfield_results::text::{count, exact, number};
use tipfield_results::{CaseResults, Check, CheckKind, Key, Plan, Quantity, Run, Table};

use super::change::{Change, QUANTITY_TOLERANCE, changes, quantities};

/// The maximum number of changes that are listed in the text. The table has all of them.
const MAX_LISTED_CHANGES: usize = 12;

/// A run of A, and the corresponding run of B.
struct RunPair<'a> {
    label: String,
    runs: [&'a Run; 2],
}

struct ChangedQuantity<'a> {
    pair: &'a RunPair<'a>,
    quantity: String,
    change: Change,
}

/// Compares A with B, case by case. Cases are matched by name, unless A and B each have only one case.
pub fn compare(a: &[CaseResults], b: &[CaseResults], tolerance: Option<f64>) -> Vec<CaseResults> {
    let is_one_each = a.len() == 1 && b.len() == 1;
    let mut unmatched: Vec<&CaseResults> = b.iter().collect();
    let mut studies = Vec::new();
    for first in a {
        studies.push(match unmatched.iter().position(|second| is_one_each || second.case == first.case) {
            Some(position) => {
                compare_case([first, unmatched.remove(position)], tolerance.unwrap_or(QUANTITY_TOLERANCE))
            }
            None => only_in("A", first),
        });
    }
    studies.extend(unmatched.into_iter().map(|second| only_in("B", second)));
    studies
}

fn diff_results(case: &str, description: String, checks: Vec<Check>) -> CaseResults {
    super::results_from_checks(&format!("diff-{case}"), Plan { description, ..Plan::default() }, checks)
}

fn only_in(folder: &str, results: &CaseResults) -> CaseResults {
    diff_results(
        &results.case,
        String::new(),
        vec![check("the case", vec![format!("the case is only in {folder}")], "")],
    )
}

/// A check that passes if there are no `differences`.
fn check(name: &str, differences: Vec<String>, detail_if_passed: &str) -> Check {
    let mut detail = if differences.is_empty() {
        detail_if_passed.to_owned()
    } else {
        differences[..differences.len().min(MAX_LISTED_CHANGES)].join("; ")
    };
    if differences.len() > MAX_LISTED_CHANGES {
        detail += &format!("; and {} more", differences.len() - MAX_LISTED_CHANGES);
    }
    Check::new(CheckKind::Golden, name, differences.is_empty(), detail)
}

fn compare_case(both @ [a, b]: [&CaseResults; 2], tolerance: f64) -> CaseResults {
    let (pairs, unpaired) = pair_runs(both);
    let mut changed: Vec<ChangedQuantity> = pairs.iter().flat_map(|pair| changed_quantities(pair, tolerance)).collect();
    changed.sort_by(|a, b| b.change.tolerance_ratio.total_cmp(&a.change.tolerance_ratio));
    let compared = pairs.iter().map(|pair| quantities(pair.runs[0]).len()).sum::<usize>() + a.facts.len();
    let mut differences = changed_facts(both, tolerance);
    if !changed.is_empty() {
        differences.push(format!(
            "{} of {} changed by more than {}",
            changed.len(),
            count(compared, "quantity"),
            exact(tolerance)
        ));
    }
    let checks = vec![
        check("the verdicts", changed_verdicts(both), if a.passed { "both pass" } else { "both fail the same checks" }),
        check("the runs", unpaired, &format!("{} in both", count(pairs.len(), "run"))),
        check("the values", differences, &format!("{} within {}", count(compared, "quantity"), exact(tolerance))),
    ];

    let origin =
        |results: &CaseResults| format!("`{}` (tipfield {})", results.provenance.command, results.provenance.version);
    let mut results = diff_results(&a.case, format!("A is from {}, and B from {}.", origin(a), origin(b)), checks);
    results.findings.notes = changed_inputs(both, &pairs);
    let listed = changed
        .iter()
        .take(MAX_LISTED_CHANGES)
        .map(|changed| format!("{}: {}", changed.pair.label, changed.change.description));
    results.findings.notes.extend(listed);
    results.findings.tables.push(table(&changed));
    effort::add(&pairs, &mut results);
    results.findings.charts = overlays::charts(a, &pairs, &changed);
    results
}

/// Matches runs by their swept values and level, or only by their level if each sweep has at most one point. The second
/// result names the unmatched runs.
fn pair_runs<'a>([a, b]: [&'a CaseResults; 2]) -> (Vec<RunPair<'a>>, Vec<String>) {
    let is_one_point = [a, b].iter().all(|results| results.plan.runs.len() == results.plan.levels());
    let mut unmatched: Vec<&Run> = b.runs.iter().collect();
    let mut pairs = Vec::new();
    let mut unpaired = Vec::new();
    for (label, first) in a.labels() {
        let is_same = |second: &&Run| {
            second.level == first.level
                && (is_one_point || a.plan.runs[first.index].sweep == b.plan.runs[second.index].sweep)
        };
        match unmatched.iter().position(is_same).map(|position| unmatched.remove(position)) {
            None => unpaired.push(format!("{label} is only in A")),
            Some(second) if first.converged != second.converged => {
                unpaired.push(format!("{label} is solved only in {}", if first.converged { "A" } else { "B" }));
            }
            Some(second) => pairs.push(RunPair { label, runs: [first, second] }),
        }
    }
    unpaired.extend(unmatched.iter().map(|second| format!("{} is only in B", b.plan.label(second.index))));
    (pairs, unpaired)
}

fn changed_quantities<'a>(pair: &'a RunPair, tolerance: f64) -> Vec<ChangedQuantity<'a>> {
    let [mut a, mut b] = pair.runs.map(quantities);
    for (all, run) in [&mut a, &mut b].into_iter().zip(pair.runs) {
        all.extend(run.load_reached.map(|load_factor| ("load_reached".to_owned(), vec![Some(load_factor)])));
    }
    // An earlier release stored no derived fields, or no moments.
    let has_derived = pair.runs.iter().all(|run| run.extrema.contains_key(Quantity::DENSITY_RATIO.key));
    let is_derived = |name: &str| name.split('.').any(Quantity::is_overridable);
    let has_moments = pair.runs.iter().all(|run| !run.moments.is_empty());
    let is_moment = |name: &str| matches!(Key::parse(name), Key::Moment { .. });
    let only_one_has: Vec<String> =
        a.keys().chain(b.keys()).filter(|name| a.contains_key(*name) != b.contains_key(*name)).cloned().collect();
    for name in only_one_has {
        if (has_derived || !is_derived(&name)) && (has_moments || !is_moment(&name)) {
            a.entry(name).or_default();
        } else {
            a.shift_remove(&name);
        }
    }
    let changes = changes(&a, &b, pair.runs.iter().find_map(|run| run.body.as_ref()), tolerance);
    let all = a.into_keys().zip(changes).map(|(quantity, change)| ChangedQuantity { pair, quantity, change });
    all.filter(|changed| changed.change.exceeds_tolerance()).collect()
}

/// The changes in the numbers that `check-law` or `fit` reported.
fn changed_facts([a, b]: [&CaseResults; 2], tolerance: f64) -> Vec<String> {
    let mut differences = Vec::new();
    for name in a.facts.keys().chain(b.facts.keys().filter(|name| !a.facts.contains_key(*name))) {
        match [a, b].map(|results| results.facts.get(name)) {
            [Some(before), Some(after)] if (before - after).abs() <= tolerance * before.abs() => {}
            values => {
                let [before, after] = values.map(|value| value.map_or("absent".to_owned(), |value| number(*value, 9)));
                differences.push(format!("{name} was {before}, and is now {after}"));
            }
        }
    }
    differences
}

fn changed_verdicts([a, b]: [&CaseResults; 2]) -> Vec<String> {
    let mut differences = Vec::new();
    for (folder, results, other) in [("A", a, b), ("B", b, a)] {
        for failure in results.checks.iter().filter(|check| !check.passed) {
            if CaseResults::is_error_or_unfinished(failure) {
                differences.push(format!("{folder} has no verdict: {}", failure.detail));
            } else if !other.checks.iter().any(|check| check.name == failure.name && !check.passed) {
                differences.push(format!("only {folder} fails `{}`", failure.name));
            }
        }
    }
    differences
}

/// Notes on changed inputs, which may explain a changed result. A changed input fails no check.
fn changed_inputs([a, b]: [&CaseResults; 2], pairs: &[RunPair]) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(RunPair { runs: [first, second], .. }) = pairs.first() {
        for (name, before) in &first.parameters {
            let after = second.parameters.get(name).filter(|after| *after != before);
            notes.extend(
                after.map(|after| format!("input: {name} was {}, and is now {}", exact(*before), exact(*after))),
            );
        }
    }
    for (name, before) in &a.plan.set_up {
        notes.extend(
            b.plan
                .set_up
                .get(name)
                .filter(|after| *after != before)
                .map(|after| format!("input: {name} was {before}, and is now {after}")),
        );
    }
    for (before, after) in
        a.plan.inputs.iter().zip(&b.plan.inputs).filter(|(before, after)| before.sha256 != after.sha256)
    {
        let names = if before.name == after.name {
            before.name.clone()
        } else {
            format!("{}, now {},", before.name, after.name)
        };
        notes.push(format!("input: {names} has different contents"));
    }
    notes
}

fn table(changed: &[ChangedQuantity]) -> Table {
    let mut rows = Vec::new();
    for ChangedQuantity { pair, quantity, change } in changed {
        let mut row = vec![pair.label.clone(), quantity.clone()];
        match change.values {
            Some([a, b]) => {
                let percent = Some(100.0 * (b - a) / a.abs()).filter(|percent| percent.is_finite());
                row.extend([exact(a), exact(b), percent.map(exact).unwrap_or_default(), String::new()]);
            }
            None => {
                row.extend([String::new(), String::new(), String::new(), "values were added or removed".to_owned()])
            }
        }
        rows.push(row);
    }
    let caption = "The largest change comes first. For a line, the table gives the sample that changed most.";
    Table::new("What moved", caption, &["run", "quantity", "A", "B", "change in %", "note"], rows)
}
