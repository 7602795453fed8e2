//! Running cases: each run is solved and measured, and then the runs are judged together.

mod maps;
mod measure;
mod provenance;
mod schedule;

use std::time::Instant;

pub use provenance::provenance;
pub use schedule::{Options, run_cases};
use tipfield_input::Diagnostic;
use tipfield_report::results::{CaseResults, Run};
use tipfield_solver::{Problem, Settings, Solution, SolveError};

use crate::case::Case;
use crate::checks;

/// What goes to the solver. A seeded fault tampers with this, and with nothing in the solver.
pub struct Setup {
    pub problem: Problem,
    pub settings: Settings,
}

/// Solves one run of a case and measures it. A run with no solution is a result, and a badly stated one an error.
pub fn solve_run(
    case: &Case,
    index: usize,
    setup: &Setup,
    with_maps: bool,
) -> Result<(Run, Option<Solution>), Diagnostic> {
    let (values, mesh) = (case.values(index), setup.problem.mesh());
    let level = case.plan.runs[index].level;
    let blank = Run {
        index,
        parameters: values.clone(),
        level,
        dofs: mesh.unknowns(),
        cells: mesh.cells().len(),
        ..Run::default()
    };
    let (mut run, solution) = match setup.problem.solve(&setup.settings) {
        Ok(solution) => {
            let began = Instant::now();
            let mut run = measure::measure(case, &solution, setup, case.exact(&values)?, with_maps, blank);
            run.timing.seconds.insert("fields".to_owned(), began.elapsed().as_secs_f64());
            (run, Some(solution))
        }
        Err(SolveError::Problem(error)) => return Err(case.explain(&error)),
        Err(SolveError::NoSolution(failure)) => (
            Run {
                reason: Some(failure.to_string()),
                load_reached: Some(failure.share),
                place: Some(failure.place),
                ..blank
            },
            None,
        ),
        Err(other) => (Run { reason: Some(other.to_string()), ..blank }, None),
    };
    if case.checks_tangent {
        let reference = case.material(&case.law.interpreted(), &values, case.hypothesis)?;
        run.checks =
            checks::tangent::check_run(setup, case.law.is_generated().then_some(&reference), solution.as_ref());
    }
    Ok((run, solution))
}

/// Solves and judges a case in memory, with `tamper` between the case and the solver.
pub fn solve_tampered(
    case: &Case,
    tamper: impl Fn(usize, Setup) -> Result<Setup, Diagnostic>,
) -> Result<CaseResults, Diagnostic> {
    let meshes = case.meshing.refine(&case.meshing.cracked)?;
    let run = |index: usize| {
        let problem = case.problem(&case.values(index), &meshes[case.plan.runs[index].level])?;
        Ok(solve_run(case, index, &tamper(index, Setup { problem, settings: case.settings })?, false)?.0)
    };
    let runs = (0..case.plan.runs.len()).map(run).collect::<Result<_, Diagnostic>>()?;
    Ok(checks::judge(&case.name, &case.plan, runs))
}

/// Solves and judges a case in memory.
pub fn solve_case(case: &Case) -> Result<CaseResults, Diagnostic> {
    solve_tampered(case, |_, setup| Ok(setup))
}
