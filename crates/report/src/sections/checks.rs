//! The checks of a case: what each kind of check verifies, and the result of each check.

use indexmap::IndexMap;
use tipfield_results::text::count;
use tipfield_results::{CaseResults, Check, CheckKind, Table};

use crate::document::{Item, Page};
use crate::tables::Column::{Count, Words};

/// The name of a kind of check, and what it shows when it passes.
#[derive(PartialEq, Eq, Hash)]
struct Explanation {
    name: &'static str,
    shows: &'static str,
}

fn explanation(kind: CheckKind) -> Explanation {
    let (name, shows) = match kind {
        CheckKind::Solve => (
            "solve",
            "The discrete equations hold, within the law's domain. This does not show that the mesh is fine enough.",
        ),
        CheckKind::PointTangent => ("point tangent", "The law's consistent tangent is the derivative of its stress."),
        CheckKind::ElementTangent => {
            ("element tangent", "Each element stiffness matrix is the derivative of its nodal forces.")
        }
        CheckKind::OperatorTangent => {
            ("assembled tangent", "The Jacobian is the derivative of the residual, constraints included.")
        }
        CheckKind::NewtonOrder => {
            ("Newton's order", "Newton's method converges quadratically, which requires the exact Jacobian.")
        }
        CheckKind::Manufactured => (
            "manufactured solution",
            "The error has the theoretical order of convergence. This cannot detect a mistyped law.",
        ),
        CheckKind::Expectation => {
            ("expected value", "A result agrees with the source that the case names, within the stated tolerance.")
        }
        CheckKind::StatedPoint => {
            ("stated point", "The law gives a stress that was computed independently of its formula.")
        }
        CheckKind::Golden => {
            ("golden snapshot", "No result has changed since it was stored. This does not show that it was correct.")
        }
        CheckKind::Balance => (
            "balance of forces",
            "Another code's displacement solves the discrete equations on its mesh, up to quadrature and rounding.",
        ),
        CheckKind::Speed => {
            ("speed", "The case takes no more iterations than its baseline, and not clearly more time.")
        }
        CheckKind::Fit => (
            "fit",
            "The parameters minimise the sum of squared residuals, and the data determine them. This does not show \
             that the law suits the material.",
        ),
        CheckKind::Other => ("other", "The stored results state what each check measured."),
    };
    Explanation { name, shows }
}

pub(super) fn item(check: &Check) -> Item {
    Item::new(if check.passed { "pass" } else { "FAIL" }, format!("{}:", check.name), &check.detail)
}

pub(super) fn failures(page: &mut Page, results: &CaseResults) {
    page.items(results.checks.iter().filter(|check| !check.passed).map(item));
}

pub(super) fn add(page: &mut Page, results: &CaseResults) {
    let mut kinds = IndexMap::<Explanation, Vec<&Check>>::new();
    for check in &results.checks {
        kinds.entry(explanation(check.kind)).or_default().push(check);
    }
    let mut rows = Vec::new();
    for (Explanation { name, shows }, checks) in kinds {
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
