//! Seeded faults, which show that the checks can fail.
//!
//! A fault counts as detected only if a user could detect it, without a correct run to compare with.

mod catalogue;
mod conditions;
mod seed;
mod solvers;

use catalogue::{FAULTS, SeededFault};
use rayon::prelude::*;
use tipfield_case::Case;
use tipfield_input::Diagnostic;
use tipfield_results::{CaseResults, Check, CheckKind, Plan, Table};

use super::run::solve_case;

/// A kind of check, and its name in the table.
struct Detector {
    kind: CheckKind,
    name: &'static str,
}

const DETECTORS: [Detector; 8] = [
    Detector { kind: CheckKind::PointTangent, name: "point tangent" },
    Detector { kind: CheckKind::ElementTangent, name: "element tangent" },
    Detector { kind: CheckKind::OperatorTangent, name: "assembled tangent" },
    Detector { kind: CheckKind::NewtonOrder, name: "Newton order" },
    Detector { kind: CheckKind::Manufactured, name: "manufactured solution" },
    Detector { kind: CheckKind::Expectation, name: "expected value" },
    Detector { kind: CheckKind::StatedPoint, name: "stated point" },
    Detector { kind: CheckKind::Solve, name: "solve or certificate" },
];

/// The kinds of check that failed, over all the cases, under one fault or none.
struct Trial {
    name: &'static str,
    failed: Vec<CheckKind>,
}

impl Trial {
    fn run(seeded: Option<&'static SeededFault>, cases: &[Case]) -> Result<Self, Diagnostic> {
        let name = seeded.map_or("no fault", |seeded| seeded.name);
        let is_target = |case: &&Case| {
            let reserved = FAULTS.iter().filter_map(|seeded| seeded.case).find(|name| *name == case.name);
            seeded.is_none_or(|seeded| seeded.case == reserved)
        };
        let mut failed = Vec::new();
        for case in cases.iter().filter(is_target) {
            let results = seeded.map_or_else(|| solve_case(case), |seeded| seeded.fault.solve(case))?;
            // Without a solution every value is missing, so a failed expected value is not a detection.
            let is_solved = results.runs.iter().all(|run| run.converged);
            for check in results.checks.iter().filter(|check| !check.passed) {
                if is_solved || check.kind != CheckKind::Expectation {
                    failed.push(check.kind);
                }
            }
        }
        Ok(Self { name, failed })
    }

    fn detectors(&self) -> Vec<&str> {
        DETECTORS.iter().filter(|detector| self.failed.contains(&detector.kind)).map(|detector| detector.name).collect()
    }

    fn check_no_false_alarm(&self) -> Check {
        let has_no_failure = self.failed.is_empty();
        let detail = if has_no_failure {
            "no check fails".to_owned()
        } else {
            format!("false alarm from {}", self.detectors().join(", "))
        };
        Check::new(CheckKind::Other, self.name, has_no_failure, detail)
    }

    fn check_caught(&self) -> Check {
        let is_caught = !self.detectors().is_empty();
        let detail = if is_caught {
            format!("caught by {}", self.detectors().join(", "))
        } else {
            "no check detects this fault".to_owned()
        };
        Check::new(CheckKind::Other, self.name, is_caught, detail)
    }

    fn row(&self) -> Vec<String> {
        let mut row = vec![self.name.to_owned()];
        for detector in &DETECTORS {
            row.push(if self.failed.contains(&detector.kind) { "caught" } else { "" }.to_owned());
        }
        row
    }
}

/// Runs `cases` under each fault, and once with none, and records which kinds of check fail.
pub fn check_faults(cases: &[Case]) -> Result<CaseResults, Diagnostic> {
    let control = Trial::run(None, cases)?;
    let seeded = FAULTS.par_iter().with_max_len(1).map(|seeded| Trial::run(Some(seeded), cases));
    let seeded: Vec<Trial> = seeded.collect::<Result<_, _>>()?;

    let mut checks = vec![control.check_no_false_alarm()];
    let mut rows = vec![control.row()];
    for trial in &seeded {
        checks.push(trial.check_caught());
        rows.push(trial.row());
    }
    let mut header = vec!["fault"];
    header.extend(DETECTORS.iter().map(|detector| detector.name));
    let caption = "No check here compares with a run that has no fault.";

    let listed: Vec<&str> = cases.iter().map(|case| case.name.as_str()).collect();
    let description = format!(
        "Each fault is seeded into the law, the problem or the solver, and at least one check must then fail. \
         The cases are {}.",
        listed.join(", ")
    );
    let plan = Plan { description, group: "verification".to_owned(), ..Plan::default() };
    let mut results = super::results_from_checks("seeded-faults", plan, checks);
    results.findings.tables.push(Table::new("Which check catches which fault", caption, &header, rows));
    results.plan.presentation.summary = true;
    Ok(results)
}
