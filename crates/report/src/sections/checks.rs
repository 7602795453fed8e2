//! The checks of a case: what each kind proves, and how each came out.

use indexmap::IndexMap;
use tipfield_results::text::count;
use tipfield_results::{CaseResults, Check, CheckKind, Table};

use crate::document::{Item, Page};
use crate::tables::Column::{Count, Words};

/// A kind of check, and what a pass shows.
#[derive(PartialEq, Eq, Hash)]
struct Proof {
    name: &'static str,
    shows: &'static str,
}

fn proof(kind: CheckKind) -> Proof {
    let (name, shows) = match kind {
        CheckKind::Solve => (
            "solve",
            "The discrete equations hold, within the law's domain. It does not show that the mesh is fine enough.",
        ),
        CheckKind::PointTangent => ("point tangent", "The law's tangent is the derivative of its stress."),
        CheckKind::ElementTangent => ("element tangent", "Each element's stiffness is the derivative of its forces."),
        CheckKind::OperatorTangent => {
            ("assembled tangent", "The assembled matrix is the derivative of the residual, supports included.")
        }
        CheckKind::NewtonOrder => {
            ("Newton's order", "Newton's method converges quadratically, as only the right tangent allows.")
        }
        CheckKind::Manufactured => (
            "manufactured solution",
            "The error against an exact field falls as theory says. It cannot catch a mistyped law.",
        ),
        CheckKind::Expectation => (
            "expected value",
            "A result agrees with the source that the case names, within the tolerance that it states.",
        ),
        CheckKind::StatedPoint => {
            ("stated point", "The law gives a stress that was worked out apart from its formula.")
        }
        CheckKind::Golden => {
            ("golden snapshot", "No result has moved since it was stored. It does not show that they were right then.")
        }
        CheckKind::Fit => (
            "fit",
            "The parameters make the sum of squares least, and the data determine them. It does not show that the law \
             suits the material.",
        ),
        CheckKind::Other => ("other", "Each states what it measured, in the stored results."),
    };
    Proof { name, shows }
}

pub(super) fn item(check: &Check) -> Item {
    Item::new(if check.passed { "pass" } else { "FAIL" }, format!("{}:", check.name), &check.detail)
}

pub(super) fn failures(page: &mut Page, results: &CaseResults) {
    page.items(results.checks.iter().filter(|check| !check.passed).map(item));
}

pub(super) fn add(page: &mut Page, results: &CaseResults) {
    let mut kinds = IndexMap::<Proof, Vec<&Check>>::new();
    for check in &results.checks {
        kinds.entry(proof(check.kind)).or_default().push(check);
    }
    let mut rows = Vec::new();
    for (Proof { name, shows }, checks) in kinds {
        let passed = checks.iter().filter(|check| check.passed).count();
        rows.push(vec![name.to_owned(), passed.to_string(), (checks.len() - passed).to_string(), shows.to_owned()]);
    }
    let table = Table::new("What the checks prove", "", &["check", "passed", "failed", "a pass shows"], rows);
    page.main(|page| page.table(table, &[Words, Count, Count, Words]));

    let passed: Vec<Item> = results.checks.iter().filter(|check| check.passed).map(item).collect();
    page.folded(&format!("{} passed", count(passed.len(), "check")), |page| page.items(passed));
}

pub(super) fn evidence(page: &mut Page, results: &CaseResults) {
    for check in &results.checks {
        let mut evidence = check.evidence.clone();
        if results.plan.presentation.brief && check.passed {
            evidence.charts.clear();
        }
        let which_run = check.name.find(" (").map_or("", |at| &check.name[at..]);
        for chart in &mut evidence.charts {
            chart.title += which_run;
        }
        page.evidence(&evidence);
    }
}
