//! Solves runs, together with the checks that need the solution in memory.

use tipfield_case::Case;
use tipfield_input::Diagnostic;
use tipfield_results::CaseResults;
use tipfield_study::{NoRecorder, Outcome, Recorder, Setup, solve_run};

use super::{judge, tangent};

/// Solves and measures one run, and adds the checks that its case asks for.
pub fn solve_and_check(
    case: &Case,
    index: usize,
    setup: &Setup,
    with_maps: bool,
    recorder: &mut dyn Recorder,
) -> Result<Outcome, Diagnostic> {
    let mut outcome = solve_run(case, index, setup, with_maps, recorder)?;
    if case.checks_tangent {
        outcome.run.checks.extend(tangent::check_run(setup, outcome.solution.as_ref()));
    }
    Ok(outcome)
}

/// Solves and checks a case in memory. `modify` changes the setup of each run before it is solved.
pub fn solve_modified(
    case: &Case,
    modify: impl Fn(usize, Setup) -> Result<Setup, Diagnostic>,
) -> Result<CaseResults, Diagnostic> {
    let mut meshes = Vec::new();
    let mut runs = Vec::new();
    for (index, planned) in case.plan.runs.iter().enumerate() {
        if index == 0 || case.mesh_number(index) != case.mesh_number(index - 1) {
            let hierarchy = case.mesh_hierarchy(index);
            meshes = hierarchy.refine(&hierarchy.coarsest_mesh)?;
        }
        let problem = case.problem(&case.values(index), &meshes[planned.level])?;
        let setup = modify(index, Setup::new(problem, case.settings))?;
        runs.push(solve_and_check(case, index, &setup, false, &mut NoRecorder)?.run);
    }
    Ok(judge(&case.name, &case.plan, runs))
}

/// Solves and checks a case in memory.
pub fn solve_case(case: &Case) -> Result<CaseResults, Diagnostic> {
    solve_modified(case, |_, setup| Ok(setup))
}
