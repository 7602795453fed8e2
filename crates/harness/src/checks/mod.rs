//! The verification checks. Each check has a verdict, evidence for the report, and an effect on the exit code.

pub mod change;
mod convergence;
pub mod diff;
mod expectations;
pub mod faults;
pub mod fit;
pub mod golden;
pub mod law;
pub mod other_code;
mod refinement;
pub mod run;
pub mod speed;
pub mod survey;
mod tangent;

use tipfield_results::text::{count, number};
use tipfield_results::{CaseResults, Check, CheckKind, FORMAT, Plan, Run};

use crate::provenance::provenance;

/// Evaluates the checks on some or all of a case's runs. The verdict depends only on the arguments, so merged shards
/// give the same verdict as a single process.
pub fn judge(name: &str, plan: &Plan, mut runs: Vec<Run>) -> CaseResults {
    runs.sort_by_key(|run| run.index);
    let absent = |index: &usize| runs.binary_search_by_key(index, |run| run.index).is_err();
    let missing = (0..plan.runs.len()).filter(absent).map(|index| plan.label(index)).collect();
    let mut results = CaseResults {
        missing,
        warnings: plan.warnings.clone(),
        ..results_from_checks(name, plan.clone(), solve_checks(plan, &runs))
    };
    for run in &mut runs {
        let label = if plan.runs.len() > 1 { format!(" ({})", plan.label(run.index)) } else { String::new() };
        let labelled = |check: Check| {
            if check.run.is_some() { check } else { Check { name: check.name + &label, run: Some(run.index), ..check } }
        };
        results.checks.extend(run.checks.drain(..).map(labelled));
    }
    results.checks.extend(plan.law_checks.iter().cloned());
    let levels = plan.levels().max(1);
    for refinement_sequence in runs.chunk_by_mut(|a, b| a.index / levels == b.index / levels) {
        if refinement_sequence.len() == levels && refinement_sequence.iter().all(|run| run.converged) {
            convergence::judge(plan, refinement_sequence, &mut results);
            // Richardson's extrapolation needs nested meshes.
            if !plan.is_from_other_code {
                results.refinement.extend(refinement::estimate(plan, refinement_sequence));
            }
        }
    }
    results.runs = runs;
    expectations::judge(plan, &mut results);
    results.warnings.dedup();
    results.passed = results.checks.iter().all(|check| check.passed) && results.missing.is_empty();
    results
}

/// Results that consist of checks alone.
pub fn results_from_checks(name: &str, plan: Plan, checks: Vec<Check>) -> CaseResults {
    let passed = checks.iter().all(|check| check.passed);
    CaseResults {
        format: FORMAT,
        case: name.to_owned(),
        passed,
        checks,
        plan,
        provenance: provenance(),
        ..CaseResults::default()
    }
}

/// Adds a check that was made after the others.
pub fn add(results: &mut CaseResults, check: Check) {
    results.passed &= check.passed;
    results.checks.push(check);
}

/// One failed check for each run that has no solution, or one passed check if all runs converged.
fn solve_checks(plan: &Plan, runs: &[Run]) -> Vec<Check> {
    let failure = |run: &Run| {
        Check::new(
            CheckKind::Solve,
            format!("solve ({})", plan.label(run.index)),
            false,
            run.reason.clone().unwrap_or_default(),
        )
    };
    let failures: Vec<Check> = runs.iter().filter(|run| !run.converged).map(failure).collect();
    if !failures.is_empty() || runs.is_empty() || plan.is_from_other_code {
        return failures;
    }
    let worst = runs.iter().filter_map(|run| run.residuals.last().copied()).fold(0.0, f64::max);
    let mut detail =
        format!("{} converged, to a relative residual of at most {}", count(runs.len(), "run"), number(worst, 2));
    // Runs that an earlier release stored have no certificate.
    for (position, subject) in ["equilibrium", "the balance of the fields"].into_iter().enumerate() {
        let errors: Option<Vec<f64>> = runs.iter().map(|run| run.largest_certificate_errors()[position]).collect();
        if let Some(errors) = errors {
            detail += &format!("; {subject} is certified to {}", number(errors.into_iter().fold(0.0, f64::max), 2));
        }
    }
    if let steps @ 1.. = runs.iter().filter_map(|run| run.stepping).map(|stepping| stepping.steps).sum() {
        detail += &format!("; this covers {}", count(steps, "time step"));
    }
    if let Some(run) = runs.iter().find(|run| !run.rigid_motions.is_empty()) {
        detail += &format!("; rigid-body modes removed: {}", run.rigid_motions.join(", "));
    }
    vec![Check::new(CheckKind::Solve, "solve", true, detail)]
}
