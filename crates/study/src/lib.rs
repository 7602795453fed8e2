//! Solves one run of a case, or takes its displacement from another code, and post-processes it.
//!
//! Internal to tipfield: nothing here is a stable interface.

mod adapt;
mod body;
mod contact;
mod critical_load;
mod derived;
mod errors;
mod estimates;
mod fronts;
pub mod given;
mod growth;
mod history;
mod lines;
mod notches;
pub mod pictures;
mod polar;
mod postprocess;
mod readings;
mod singularities;
mod tips;
mod warnings;

pub use history::{Checkpoint, NoRecorder, Recorder};
use postprocess::Extras;
use tipfield_case::{Case, Values, WALLS};
use tipfield_input::Diagnostic;
use tipfield_mesh::Mesh;
use tipfield_results::{Code, Run};
use tipfield_solver::{BoundaryCondition, Problem, Settings, Solution, SolveError, failure_location, load_path};

/// The input of the solver. A seeded fault modifies this input, and never the solver itself.
pub struct Setup {
    pub problem: Problem,
    pub settings: Settings,
    pub solver: Solver,
}

/// A function that returns a displacement and its certificate, whether or not the certificate passes.
pub type Solver = fn(&Problem, &Settings) -> Result<Solution, SolveError>;

impl Setup {
    pub fn new(problem: Problem, settings: Settings) -> Self {
        Self { problem: problem.with_error_estimate(), settings, solver: Problem::solve_uncertified }
    }
}

/// The results and the solution of one run.
pub struct Outcome {
    pub run: Run,
    /// The solution, if one was found and certified.
    pub solution: Option<Solution>,
    /// The final mesh of an adaptive refinement.
    pub adapted_mesh: Option<Mesh>,
}

/// Solves one run of a case and post-processes it. A run that has no solution is a result. A run that is ill-defined,
/// or that does not fit in memory, is an error, so it is never stored as a result about the problem.
pub fn solve_run(
    case: &Case,
    index: usize,
    setup: &Setup,
    with_maps: bool,
    recorder: &mut dyn Recorder,
) -> Result<Outcome, Diagnostic> {
    if let Some(timeline) = case.timeline(index) {
        return history::HistoryRun { case, index, setup, timeline, with_maps }.solve(recorder);
    }
    if let Some(accuracy) = &case.accuracy {
        return adapt::Adaptive { case, index, setup, accuracy }.solve(with_maps);
    }
    let mut between_walls = None;
    if case.is_compared_between_walls {
        let constrain = |problem: Problem, wall| problem.with(wall, BoundaryCondition::displacement(2, 0.0));
        let problem = WALLS.into_iter().fold(setup.problem.clone(), constrain);
        between_walls = Some(solve_once(case, index, &Setup { problem, ..*setup }, false)?.run);
    }
    let mut outcome = solve_once(case, index, setup, with_maps)?;
    match between_walls {
        Some(Run { reason: Some(reason), .. }) => outcome.run.warnings.push(
            Code::ComparisonFailed.warning(format!("the comparison between frictionless walls failed: {reason}")),
        ),
        Some(between_walls) => outcome.run.between_walls = between_walls.quantities(),
        None => {}
    }
    Ok(outcome)
}

fn solve_once(case: &Case, index: usize, setup: &Setup, with_maps: bool) -> Result<Outcome, Diagnostic> {
    let mut run = unsolved_run(case, index, case.values(index), &setup.problem);
    let mut solution = None;
    match (setup.solver)(&setup.problem, &setup.settings) {
        Ok(found) => {
            postprocess::fill_results(case, &found, setup, Extras { lines: true, maps: with_maps }, &mut run)?;
            solution = run.converged.then_some(found);
        }
        Err(error) => add_failure(case, error, &mut run)?,
    }
    Ok(Outcome { run, solution, adapted_mesh: None })
}

fn unsolved_run(case: &Case, index: usize, parameters: Values, problem: &Problem) -> Run {
    Run {
        index,
        parameters,
        level: case.plan.runs[index].level,
        dofs: problem.unknowns(),
        cells: problem.mesh().cells().len(),
        ..Run::default()
    }
}

/// Records why a run has no solution, or returns the error if that is no result about the problem.
fn add_failure(case: &Case, error: SolveError, run: &mut Run) -> Result<(), Diagnostic> {
    match error {
        SolveError::Problem(error) => return Err(case.diagnose(&error)),
        SolveError::OutOfMemory => {
            return Err(Diagnostic::new(format!("{} ({})", case.name, case.plan.label(run.index)), error)
                .help("use a coarser mesh, or continue with `--resume` on a machine with more memory"));
        }
        SolveError::NoSolution(failure) => {
            run.reason = Some(failure.to_string());
            run.load_reached = Some(failure.share);
            run.place = Some(failure_location(&failure).coordinates().to_vec());
            run.is_limit = Some(failure.is_limit);
            run.load_path = load_path(&failure).to_vec();
        }
        other => run.reason = Some(other.to_string()),
    }
    Ok(())
}
