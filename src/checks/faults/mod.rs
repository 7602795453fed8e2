//! Seeded faults: proof that the checks can fail.

mod catalogue;

use catalogue::FAULTS;
use rayon::prelude::*;
use tipfield_input::Diagnostic;
use tipfield_report::results::{CaseResults, Check, CheckKind, Plan, Table};

use super::golden::Snapshot;
use crate::case::Case;
use crate::study::{solve_case, solve_tampered};

const DETECTORS: [(CheckKind, &str); 8] = [
    (CheckKind::PointTangent, "point tangent"),
    (CheckKind::ElementTangent, "element tangent"),
    (CheckKind::OperatorTangent, "assembled tangent"),
    (CheckKind::NewtonOrder, "Newton order"),
    (CheckKind::Manufactured, "manufactured solution"),
    (CheckKind::Expectation, "known value"),
    (CheckKind::Golden, "golden snapshot"),
    (CheckKind::Solve, "no solution"),
];

/// Runs `cases` under each fault, and once with none, and records which kinds of check fail.
pub fn check_faults(cases: &[Case]) -> Result<CaseResults, Diagnostic> {
    let sound: Vec<CaseResults> = cases.iter().map(solve_case).collect::<Result<_, _>>()?;
    let alarms = |results: &[CaseResults]| {
        let golden =
            sound.iter().zip(results).map(|(sound, results)| Snapshot::of(sound).compare(&Snapshot::of(results)));
        // With no solution every value is missing, which says nothing of the checks on values.
        let solved = |results: &CaseResults| results.runs.iter().all(|run| run.converged);
        let own = results.iter().flat_map(|results| {
            results.checks.iter().filter(|check| check.kind != CheckKind::Expectation || solved(results)).cloned()
        });
        let checks = own.chain(golden.zip(results).filter(|(_, results)| solved(results)).map(|(check, _)| check));
        let failed: Vec<CheckKind> = checks.filter(|check| !check.passed).map(|check| check.kind).collect();
        DETECTORS.map(|(kind, _)| failed.contains(&kind))
    };
    let seeded = FAULTS.par_iter().with_max_len(1).map(|(name, fault)| {
        let results = cases.iter().map(|case| solve_tampered(case, |run, setup| fault.seed(case, run, setup)));
        Ok((*name, alarms(&results.collect::<Result<Vec<_>, _>>()?)))
    });
    let (control, seeded): (_, Vec<_>) = (alarms(&sound), seeded.collect::<Result<_, Diagnostic>>()?);

    let names = |raised: &[bool]| {
        DETECTORS
            .iter()
            .zip(raised)
            .filter(|(_, raised)| **raised)
            .map(|(detector, _)| detector.1)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let is_quiet = !control.contains(&true);
    let detail = if is_quiet { "no check fails".to_owned() } else { format!("false alarm from {}", names(&control)) };
    let mut checks = vec![Check::new(CheckKind::Other, "no fault", is_quiet, detail)];
    for (fault, raised) in &seeded {
        let caught = raised.contains(&true);
        let detail = if caught { format!("caught by {}", names(raised)) } else { "escapes every check".to_owned() };
        checks.push(Check::new(CheckKind::Other, *fault, caught, detail));
    }
    let row = |(fault, raised): &(&str, [bool; 8])| {
        [*fault].into_iter().chain(raised.map(|raised| if raised { "caught" } else { "" })).map(String::from).collect()
    };
    let header: Vec<&str> = ["fault"].into_iter().chain(DETECTORS.map(|(_, name)| name)).collect();
    let caption = "The golden snapshot here is that of the same cases with no fault.";
    let table = Table::new(
        "Which check catches which fault",
        caption,
        &header,
        [("no fault", control)].iter().chain(&seeded).map(row).collect(),
    );

    let listed: Vec<&str> = cases.iter().map(|case| case.name.as_str()).collect();
    let description = format!(
        "Each mistake is put into the law or the problem of these cases, and some check must then fail: {}.",
        listed.join(", ")
    );
    let mut results = super::study(
        "seeded-faults",
        Plan { description, group: "verification".to_owned(), ..Plan::default() },
        checks,
    );
    results.findings.tables.push(table);
    results.plan.presentation.summary = true;
    Ok(results)
}
