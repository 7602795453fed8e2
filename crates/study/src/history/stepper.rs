//! Advances a history from one listed time to the next, in as many steps as that needs.

use tipfield_input::Diagnostic;
use tipfield_results::{PartialHistory, Stepping, Timing};
use tipfield_solver::{Observer, Problem, Solution, SolveError, State};

use super::meshes::Meshes;
use super::{Checkpoint, HistoryRun, at_time, warnings};
use crate::{Setup, postprocess};

/// A step that fails is cut in two at most this many times.
const MAX_CUTS: usize = 10;
/// The largest ratio of a step to the one before it. BDF2 is stable up to a ratio of 1 + √2.
const MAX_STEP_RATIO: f64 = 2.1;
/// The first step is of first order, so it is cut in two this many times.
const FIRST_STEP_HALVINGS: i32 = 2;

/// The solution at a listed time.
pub(super) struct FinishedStep {
    pub solution: Solution,
    /// The work of the steps since the last listed time, without the last of them.
    pub earlier_timing: Timing,
    /// The largest errors in the certificates of those steps and the last, in the order of their columns.
    pub certificate: [Option<f64>; 2],
    /// Whether a crack jumped in one of those steps or in the last.
    pub has_jumped: bool,
}

pub(super) struct FailedStep {
    pub time: f64,
    /// The solution that failed its certificate, or the reason why there is none.
    pub cause: Result<Box<Solution>, SolveError>,
}

/// The outcome of some steps. An error in the input is not among the outcomes, since it stops the whole case.
type Attempt<T> = Result<Result<T, FailedStep>, Diagnostic>;

/// A time that is still to be reached, and how often the step to it has been cut.
#[derive(Clone, Copy)]
struct Target {
    time: f64,
    cuts: usize,
}

pub(super) struct Stepper<'a> {
    run: HistoryRun<'a>,
    pub meshes: Meshes<'a>,
}

impl<'a> Stepper<'a> {
    pub fn new(run: HistoryRun<'a>) -> Result<Self, Diagnostic> {
        Ok(Self { run, meshes: Meshes::new(run)? })
    }

    fn problem_at(&self, time: f64) -> Result<Problem, Diagnostic> {
        let HistoryRun { case, index, setup, .. } = self.run;
        let problem = case.problem_at(index, time, &self.meshes.solved).map_err(|error| at_time(error, time))?;
        problem.in_formulation(setup.settings.formulation).map_err(|error| case.diagnose(&error))
    }

    /// The state at the start. With friction or growth it includes the response to the loads that act at once, since the
    /// slip and the damage under them matter later.
    pub fn start(&mut self) -> Attempt<Checkpoint> {
        let problem = self.problem_at(0.0)?;
        let needs_response = problem.has_memory() && self.run.timeline.times[0] > 0.0;
        let (state, at_start) = match State::initial(problem, &self.run.setup.settings) {
            Ok(initial) => initial,
            Err(error) => return Ok(Err(FailedStep { time: 0.0, cause: Err(error) })),
        };
        let mut start = Checkpoint { results: PartialHistory::default(), state };
        warnings::merge(&mut start.results.warnings, at_start, 0.0);
        if needs_response {
            match self.solve(&mut start.state, 0.0, false, |problem| problem)? {
                Ok(solution) => start.state.commit(0.0, &solution),
                Err(failed) => return Ok(Err(failed)),
            }
        }
        Ok(Ok(start))
    }

    /// Advances to the listed time of this `step`. The state is committed after each step that converges.
    pub fn advance(
        &mut self,
        step: usize,
        state: &mut State,
        stepping: &mut Stepping,
        observer: Option<Observer>,
    ) -> Attempt<FinishedStep> {
        let mut targets = self.targets(state, self.run.timeline.times[step]);
        let first_length = (targets[targets.len() - 1].time - state.time()) / 2f64.powi(FIRST_STEP_HALVINGS);
        let (mut earlier_timing, mut certificate, mut has_jumped) = (Timing::default(), [None; 2], false);
        loop {
            let last = targets.len() - 1;
            let Target { time, cuts } = targets[last];
            let middle = state.time().midpoint(time);
            let can_be_halved = state.time() < middle && middle < time;
            let max_length = state.last_step().map_or(1.5 * first_length, |last| MAX_STEP_RATIO * last);
            if state.has_transient_field() && can_be_halved && time - state.time() > max_length {
                targets.push(Target { time: middle, cuts });
                continue;
            }
            let may_be_cut = can_be_halved && cuts < MAX_CUTS;
            let has_estimate = last == 0 && self.run.has_estimate(step);
            let complete = |problem: Problem| {
                if has_estimate { problem.with_error_estimate() } else { problem }.with_observer(observer.clone())
            };
            let solution = match self.solve(state, time, may_be_cut, complete)? {
                Ok(solution) => solution,
                Err(failed) if may_be_cut && failed.may_pass_if_cut() => {
                    stepping.cuts += 1;
                    targets[last].cuts += 1;
                    targets.push(Target { time: middle, cuts: cuts + 1 });
                    continue;
                }
                Err(failed) => return Ok(Err(failed)),
            };
            state.commit(time, &solution);
            stepping.time_reached = time;
            stepping.steps += 1;
            if let Some(growth) = state.growth() {
                has_jumped |= growth.has_jumped();
                stepping.alternations = Some(growth.alternations);
                stepping.refinements = self.run.follows_crack().then_some(growth.refinements.len());
            }
            for (largest, error) in certificate.iter_mut().zip(postprocess::certificate(&solution).main_errors()) {
                *largest = error.into_iter().chain(*largest).reduce(f64::max);
            }
            targets.pop();
            if targets.is_empty() {
                return Ok(Ok(FinishedStep { solution, earlier_timing, certificate, has_jumped }));
            }
            earlier_timing.add(&postprocess::timing(solution.statistics()));
        }
    }

    /// The ends of the steps to the listed time `end`, from the last to the first. Where the path matters, each level of
    /// the mesh halves the steps too.
    fn targets(&self, state: &State, end: f64) -> Vec<Target> {
        let HistoryRun { case, index, setup, .. } = self.run;
        let depends_on_path = end > state.time() && (state.has_transient_field() || setup.problem.has_memory());
        let parts = if depends_on_path { 1 << case.plan.runs[index].level } else { 1 };
        let time = |part: i32| end - (end - state.time()) * f64::from(part) / f64::from(parts);
        (0..parts).map(|part| Target { time: time(part), cuts: 0 }).collect()
    }

    /// Solves the step to `time`, on as many meshes as a crack needs. `complete` adds the last details to its problem.
    fn solve(
        &mut self,
        state: &mut State,
        time: f64,
        may_be_cut: bool,
        complete: impl Fn(Problem) -> Problem,
    ) -> Attempt<Solution> {
        let Setup { solver, settings, .. } = self.run.setup;
        loop {
            let problem = complete(self.problem_at(time)?.with_step(state.step_to(time, may_be_cut)));
            match solver(&problem, settings) {
                Ok(solution) if solution.certificate().failure().is_none() => return Ok(Ok(solution)),
                Err(SolveError::MeshTooCoarse(interruption)) => {
                    if !self.meshes.follow_crack(state, time, *interruption)? {
                        return Ok(Err(FailedStep { time, cause: Err(SolveError::OutOfMemory) }));
                    }
                }
                outcome => return Ok(Err(FailedStep { time, cause: outcome.map(Box::new) })),
            }
        }
    }
}

impl FailedStep {
    fn may_pass_if_cut(&self) -> bool {
        !matches!(self.cause, Err(SolveError::Problem(_) | SolveError::OutOfMemory))
    }
}
