//! The built-in verification cases, and the seeded faults.

use rayon::prelude::*;
use tipfield::internal::{Case, built_in, check_faults, solve_case};
use tipfield_laws::Law;

use crate::support::{Scratch, assert_mentions, project};

/// Cases with more unknowns than this take about a second each, so only the slow test of the whole suite solves them.
const MAX_QUICK_UNKNOWNS: f64 = 5000.0;

fn cases_in(folder: &str) -> Vec<Case> {
    built_in(folder).iter().map(|origin| Case::read(origin, &[]).unwrap()).collect()
}

#[test]
#[ignore = "slow"]
fn the_whole_suite_passes() {
    let out = Scratch::new().run("verify --no-report", 0).out;
    assert_mentions(&out, &["manufactured-hex20: L2 order", "seeded-faults: no fault", "example-4: golden snapshot"]);
}

#[test]
fn the_verification_cases_pass() {
    let mut cases = cases_in("verification");
    cases.retain(|case| case.unknowns() <= MAX_QUICK_UNKNOWNS);
    assert!(cases.len() > 40);
    cases.par_iter().for_each(|case| {
        let results = solve_case(case).unwrap();
        assert!(results.passed, "{}: {:#?}", case.name, results.checks);
    });
}

#[test]
fn each_shipped_law_has_a_manufactured_solution_and_a_tangent_check() {
    let cases = cases_in("verification");
    for law in Law::shipped_names() {
        for kind in ["manufactured", "tangent"] {
            let covers = |case: &Case| {
                let mut laws = case.plan.law.iter().chain(&case.plan.other_laws);
                case.name.starts_with(kind) && laws.any(|used| used.name == law)
            };
            assert!(cases.iter().any(covers), "{law} has no {kind} case");
        }
    }
}

#[test]
fn no_seeded_fault_escapes() {
    let faults = check_faults(&cases_in("verification/faults")).unwrap();
    let (control, seeded) = faults.checks.split_first().unwrap();
    assert_eq!(control.detail, "no check fails");
    for check in seeded {
        assert!(check.detail.starts_with("caught by"), "{}: {}", check.name, check.detail);
    }
    // The manual states the number of seeded faults, so this test notices if one is removed.
    for (page, words) in [("README.md", "seeded faults"), ("docs/checks.md", "mistakes")] {
        assert_mentions(&std::fs::read_to_string(project(page)).unwrap(), &[&format!(" {} {words}", seeded.len())]);
    }
    let catch = |fault: &str| &faults.checks.iter().find(|check| check.name == fault).unwrap().detail;
    // A check that is derived from the law's own text cannot detect a mistake in that text.
    assert_eq!(catch("μ halved in the law's file"), "caught by expected value, stated point");
    assert_mentions(catch("solve stopped after one Newton step"), &["certificate"]);
    // Every kind of check must catch at least one fault, which shows that it can fail.
    let table = &faults.findings.tables[0];
    assert!((1..table.header.len()).all(|column| table.rows.iter().any(|row| row[column] == "caught")));
}
