//! The overview on the first page: orders of convergence, the tangent, golden snapshots, and speed.

use tipfield_results::files::SHARED_FOLDER;
use tipfield_results::text::{count, number};
use tipfield_results::{CaseResults, Chart, Check, CheckKind, Evidence, Run, Table};

use super::{Entry, convergence, performance, pictures};
use crate::document::{Block, Item, Page};
use crate::tables::Column::{Count, Words};

const TANGENT_KINDS: [CheckKind; 4] =
    [CheckKind::PointTangent, CheckKind::ElementTangent, CheckKind::OperatorTangent, CheckKind::NewtonOrder];

/// The checks of one topic, each with its case.
struct Topic<'a> {
    checks: Vec<(&'a Entry<'a>, &'a Check)>,
}

impl<'a> Topic<'a> {
    fn new(entries: &'a [Entry], kinds: &[CheckKind]) -> Self {
        let mut checks = Vec::new();
        for entry in entries {
            let of_topic = entry.results.checks.iter().filter(|check| kinds.contains(&check.kind));
            checks.extend(of_topic.map(|check| (entry, check)));
        }
        Self { checks }
    }

    fn failed_cases(&self) -> Vec<&str> {
        let failed = self.checks.iter().filter(|(_, check)| !check.passed);
        let mut cases = Vec::from_iter(failed.map(|(entry, _)| entry.results.case.as_str()));
        cases.dedup();
        cases
    }

    /// The line of the topic. It links to the case `lead`, and ends with `passed`, or with `failed` and the cases.
    fn item(&self, name: &str, lead: Option<&Entry>, [passed, failed]: [&str; 2]) -> Option<Item> {
        let cases = self.checks.chunk_by(|a, b| std::ptr::eq(a.0, b.0)).count();
        let counts = format!("{} in {}.", count(self.checks.len(), "check"), count(cases, "case"));
        let item = match &self.failed_cases()[..] {
            [] => Item::new("pass", name, format!("{counts} {passed}")),
            cases => Item::new("FAIL", name, format!("{counts} {failed} {}.", cases.join(", "))),
        };
        let lead = lead.or(self.checks.first().map(|(entry, _)| *entry))?;
        Some(Item { link: lead.page(), ..item })
    }
}

/// Adds the overview, unless the report has only ordinary solves. Returns whether it was added.
pub(super) fn add(page: &mut Page, entries: &[Entry], pages: &[Page]) -> bool {
    let orders = Topic::new(entries, &[CheckKind::Manufactured]);
    let tangents = Topic::new(entries, &TANGENT_KINDS);
    let mut snapshots = Topic::new(entries, &[CheckKind::Golden]);
    // The checks of `diff` are of the same kind, and have no runs.
    snapshots.checks.retain(|(entry, _)| !entry.results.runs.is_empty());
    if [&orders, &tangents, &snapshots].iter().all(|topic| topic.checks.is_empty()) {
        return false;
    }

    let with_orders = || entries.iter().filter(|entry| convergence::has_orders(entry.results));
    let study = with_orders().find(|entry| entry.results.plan.presentation.summary).or(with_orders().next());
    let taylor_test = taylor_test(&tangents);
    let example = snapshots.checks.last().map(|(entry, _)| *entry);
    let solved = performance::solved_runs(entries);
    let items = [
        orders.item(
            "Orders of convergence:",
            study,
            ["The errors of the manufactured solutions fall as theory requires.", "The errors are wrong in"],
        ),
        tangents.item(
            "Tangent:",
            taylor_test.map(|(entry, _)| entry),
            ["Each tangent is the derivative of its stress or residual.", "A check fails in"],
        ),
        snapshots.item("Golden snapshots:", example, ["Nothing has changed.", "The results have changed in"]),
        speed(&solved),
    ];
    page.items(items.into_iter().flatten());

    if let Some(Entry { results, .. }) = study {
        convergence::add(page, results, &format!("{}: ", results.case));
    }
    if let Some((entry, chart)) = taylor_test {
        let chart = Chart { title: format!("{}: {}", entry.results.case, chart.title), ..chart.clone() };
        page.evidence(&Evidence { charts: vec![chart], ..Evidence::default() });
    }
    page.chart(performance::by_solver(&solved));
    page.table(snapshot_table(&snapshots), &[Words, Count, Words, Words]);
    let example_page = pages.iter().find(|page| example.is_some_and(|entry| entry.folder == page.folder));
    page.blocks.extend(example_page.and_then(pictures::first_map).map(Block::Picture));
    true
}

/// The chart of a Taylor remainder test. A failed test is preferred, and then that of the largest assembled Jacobian.
fn taylor_test<'a>(tangents: &Topic<'a>) -> Option<(&'a Entry<'a>, &'a Chart)> {
    let unknowns = |results: &CaseResults| results.runs.iter().map(|run| run.dofs).max();
    let has_slope = |check: &Check| check.evidence.charts.first().is_some_and(|chart| !chart.slopes.is_empty());
    let tests = tangents.checks.iter().filter(|(_, check)| check.kind != CheckKind::NewtonOrder && has_slope(check));
    let (entry, check) = tests.max_by_key(|(entry, check)| {
        (!check.passed, check.kind == CheckKind::OperatorTangent, unknowns(entry.results))
    })?;
    Some((entry, check.evidence.charts.first()?))
}

fn speed(solved: &[&Run]) -> Option<Item> {
    let largest = solved.iter().max_by_key(|run| run.dofs)?;
    let remark = format!(
        "The times of {} add up to {} s. The largest has {} unknowns, and took {} s.",
        count(solved.len(), "run"),
        number(solved.iter().map(|run| run.timing.total()).sum(), 2),
        largest.dofs,
        number(largest.timing.total(), 2)
    );
    Some(Item { link: Some(format!("{SHARED_FOLDER}/{}", performance::PAGE)), ..Item::new("time", "Speed:", remark) })
}

fn snapshot_table(snapshots: &Topic) -> Table {
    let mut rows = Vec::new();
    for (Entry { results, .. }, check) in &snapshots.checks {
        let verdict = if check.passed { "agrees" } else { "fails" };
        rows.push(vec![results.case.clone(), results.runs.len().to_string(), verdict.to_owned(), check.detail.clone()]);
    }
    let caption = "The results of each case are compared with those that were stored earlier.";
    Table::new("Golden snapshots", caption, &["case", "runs", "verdict", "comparison"], rows)
}
