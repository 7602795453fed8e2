//! The printed summary of the results: one line per check, which scripts read, or one line per case, for a terminal.

use indexmap::IndexMap;
use tipfield_results::text::{count, number};
use tipfield_results::{CaseResults, Check, Code, Expectation, Warning};

use super::main_results;

/// The maximum number of cases for which the summary shows each case's table of main results and its notes.
const MAX_DETAILED_CASES: usize = 3;

/// A summary with one line for each check, known difference and warning.
pub fn by_check(cases: &[&CaseResults]) -> String {
    let mut text = String::new();
    for results in cases {
        text.extend(results.checks.iter().map(|check| check_line(results, check)));
        for Expectation { target, found, .. } in results.differences() {
            let found = found.map(|found| number(found, 6)).unwrap_or_default();
            let what = format!("{} ({})", target.quantity, results.plan.label(target.run));
            text += &line(
                "diff",
                results,
                &format!("{what}: {found}, known to differ from {} [{}]", target.bound, target.source),
            );
        }
        if cases.len() <= MAX_DETAILED_CASES {
            text.extend(main_results::crack_lines(results).iter().map(|values| line("note", results, values)));
        }
        text += &(notes(results) + &warnings(results) + material(results));
    }
    text + &totals(cases)
}

/// A summary with one line for each case, followed by the case's failures and warnings in full.
pub fn by_case(cases: &[&CaseResults]) -> String {
    let mut text = String::new();
    for results in cases {
        let failures: Vec<&Check> = results.checks.iter().filter(|check| !check.passed).collect();
        let checks = count(results.checks.len(), "check");
        let (verdict, first) = match failures.len() {
            0 if results.passed => ("pass", checks),
            0 => ("part", format!("{checks}, with {} still missing", count(results.missing.len(), "run"))),
            failed => ("FAIL", format!("{failed} of {checks}")),
        };
        let mut parts = vec![first];
        if let differences @ 1.. = results.differences().count() {
            parts.push(count(differences, "known difference"));
        }
        parts.extend(main_results::first(results).filter(|_| cases.len() > MAX_DETAILED_CASES));
        text += &line(verdict, results, &parts.join("; "));
        if cases.len() <= MAX_DETAILED_CASES {
            text += &(main_results::table(results) + &notes(results));
        }
        text.extend(failures.into_iter().map(|check| check_line(results, check)));
        text += &(warnings(results) + material(results));
    }
    text + &totals(cases)
}

fn line(verdict: &str, results: &CaseResults, message: &str) -> String {
    format!("{verdict:<5} {}: {message}", results.case).replace(char::is_control, " ") + "\n"
}

fn check_line(results: &CaseResults, check: &Check) -> String {
    line(if check.passed { "pass" } else { "FAIL" }, results, &format!("{}: {}", check.name, check.detail))
}

fn notes(results: &CaseResults) -> String {
    let inferences = results.inferences().into_iter().map(ToString::to_string);
    results.findings.notes.iter().cloned().chain(inferences).map(|note| line("note", results, &note)).collect()
}

fn warnings(results: &CaseResults) -> String {
    let run_warnings = warnings_of_runs(results);
    results.warnings.iter().chain(&run_warnings).map(|warning| line("warn", results, &warning.to_string())).collect()
}

/// The `material:` block of a fit. It is printed with no prefix, so that it can be pasted into a case file.
fn material(results: &CaseResults) -> &str {
    results.material.as_deref().unwrap_or_default()
}

fn totals(cases: &[&CaseResults]) -> String {
    let checks = || cases.iter().flat_map(|results| &results.checks);
    let passed = checks().filter(|check| check.passed).count();
    let failed = checks().count() - passed;
    let differences = cases.iter().flat_map(|results| results.differences()).count();
    format!("{} passed, {failed} failed, {}\n", count(passed, "check"), count(differences, "known difference"))
}

/// The warnings of a case's runs. Warnings that differ only in their numbers are reported once, with the text of the
/// last.
fn warnings_of_runs(results: &CaseResults) -> Vec<Warning> {
    struct SimilarWarnings<'a> {
        last: &'a Warning,
        run: usize,
        others: usize,
    }
    let mut kinds = IndexMap::<String, SimilarWarnings>::new();
    for run in &results.runs {
        // The first levels of a mesh convergence study are meant to be coarse.
        let is_finest = run.level + 1 >= results.plan.levels();
        for warning in run.warnings.iter().filter(|warning| is_finest || warning.code != Code::CoarseMesh) {
            // The letter `e` is ignored, because it may be part of a number such as 1e-3.
            let words: String = warning.text.chars().filter(|c| c.is_alphabetic() && *c != 'e').collect();
            let others = kinds.get(&words).map_or(0, |earlier| earlier.others + 1);
            kinds.insert(words, SimilarWarnings { last: warning, run: run.index, others });
        }
    }
    let describe = |SimilarWarnings { last, run, others }| match others {
        _ if results.plan.runs.len() <= 1 => Warning::clone(last),
        0 => last.code.warning(format!("{} ({})", last.text, results.plan.label(run))),
        _ => last.code.warning(format!("{} ({}, and {others} similar)", last.text, results.plan.label(run))),
    };
    kinds.into_values().map(describe).collect()
}

#[cfg(test)]
mod tests {
    use tipfield_case::{Case, Origin};

    use super::*;
    use crate::checks::run::solve_case;

    /// A bar in tension, whose end displacement is uy = 4 × 0.25 / E.
    const BAR: &str = "material: {law: linear-elastic, parameters: {E: 8, nu: 0}}
mesh: {rectangle: {size: [1, 4], cells: [1, 1]}, levels: 3}
boundary: {bottom: {ux: 0, uy: 0}, top: {traction: [0, 0.25]}}
sweep: {E: [8, 16]}
probes: {end: [0, 4]}
expect: [{quantity: probes.end.uy, where: {E: 8}, below: 0.1, source: a guess}]";

    #[test]
    fn a_terminal_shows_one_line_per_case_with_its_results_and_failures() {
        let results = solve_case(&Case::parse(&Origin::Disk("bar.yaml".into()), BAR.into(), &[]).unwrap()).unwrap();
        let alone = by_case(&[&results]);
        let lines: Vec<String> = alone.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect();
        for expected in [
            "FAIL bar: 1 of 2 checks",
            "E = 8 E = 16",
            "probes.end.ux 0 0",
            "probes.end.uy 0.125000 ± 0.000001 0.0625000 ± 0.0000001",
        ] {
            assert!(lines.iter().any(|line| line == expected), "{expected} is not in\n{alone}");
        }
        assert!(alone.contains("a guess") && !alone.contains("converged"));
        assert_eq!(by_case(&[&results; 4]).lines().count(), 2 * 4 + 1);
    }
}
