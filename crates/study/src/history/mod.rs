//! Solves a run that has a history: it takes the steps, measures each listed one, and gathers the results.

mod meshes;
mod recorder;
mod stepper;
mod warnings;

pub use recorder::{Checkpoint, NoRecorder, Recorder};
use stepper::{FailedStep, FinishedStep, Stepper};
use tipfield_algebra::parallel;
use tipfield_case::{Case, Timeline};
use tipfield_input::Diagnostic;
use tipfield_results::text::number;
use tipfield_results::{Code, Frame, History, Key, MapsAtTime, PartialHistory, Run, Statistic, Timing, nearest_step};
use tipfield_solver::{GrowthRecord, Solution, SolveError};

use crate::postprocess::{self, Extras};
use crate::{Outcome, Setup, add_failure, derived, pictures, unsolved_run};

/// The digits of a time in a message.
const TIME_DIGITS: usize = 6;
/// On a mesh with at most this many nodes, a step is measured while the next one is solved. A larger mesh keeps the cores
/// busy without that, and a second solution would need much memory.
const MAX_NODES_TO_OVERLAP: usize = 20_000;

/// One run of a case that has `time`.
#[derive(Clone, Copy)]
pub(crate) struct HistoryRun<'a> {
    pub case: &'a Case,
    pub index: usize,
    /// The problem of this setup gives the mesh. The problem of each step is built from the case.
    pub setup: &'a Setup,
    pub timeline: &'a Timeline,
    pub with_maps: bool,
}

impl HistoryRun<'_> {
    pub fn solve(self, recorder: &mut dyn Recorder) -> Result<Outcome, Diagnostic> {
        let mut stepper = Stepper::new(self)?;
        let mut progress = match recorder.checkpoint() {
            Some(stored) => {
                stepper.meshes.catch_up_with(&stored.state)?;
                stored
            }
            None => match stepper.start()? {
                Ok(start) => start,
                Err(failed) => return self.failed(failed, PartialHistory::default()),
            },
        };
        let mut step = progress.results.history.steps();
        // The stepper advances its own copies, while `progress` stays at the step that is being measured and stored.
        let (mut state, mut stepping) = (progress.state.clone(), progress.results.stepping);
        let mut attempt = stepper.advance(step, &mut state, &mut stepping, recorder.observer(step));
        loop {
            progress.results.stepping = stepping;
            let finished = match attempt? {
                Ok(finished) => finished,
                Err(failed) => return self.failed(failed, progress.results),
            };
            progress.state.clone_from(&state);
            if self.is_last(step) {
                let run = self.measure_and_record(&finished, &mut progress, recorder)?;
                return Ok(self.completed(run, finished.solution, progress));
            }
            step += 1;
            let is_small = finished.solution.mesh().nodes().len() <= MAX_NODES_TO_OVERLAP;
            let observer = recorder.observer(step);
            let advance = || stepper.advance(step, &mut state, &mut stepping, observer);
            attempt = if is_small {
                let record = || self.measure_and_record(&finished, &mut progress, recorder);
                let (attempt, recorded) = parallel::join(advance, record);
                recorded.and(attempt)
            } else {
                self.measure_and_record(&finished, &mut progress, recorder)?;
                drop(finished);
                advance()
            };
        }
    }

    fn measure_and_record(
        &self,
        finished: &FinishedStep,
        progress: &mut Checkpoint,
        recorder: &mut dyn Recorder,
    ) -> Result<Run, Diagnostic> {
        let run = self.measure(finished, progress)?;
        recorder.record(&finished.solution, progress)?;
        Ok(run)
    }

    fn follows_crack(&self) -> bool {
        self.setup.problem.growth().is_some_and(|growth| growth.cell_size.is_some())
    }

    fn is_last(&self, step: usize) -> bool {
        step + 1 == self.timeline.times.len()
    }

    /// Whether the error of the mesh is estimated at a step. That costs a linear solve, so it is done at the last step,
    /// and at those whose number is a power of two. A growing crack has no result that needs it.
    fn has_estimate(&self, step: usize) -> bool {
        (self.is_last(step) || (step + 1).is_power_of_two()) && !self.case.plan.has_growth()
    }

    /// Computes the results of a listed step, and adds them to the history.
    fn measure(
        &self,
        finished: &FinishedStep,
        Checkpoint { results, state }: &mut Checkpoint,
    ) -> Result<Run, Diagnostic> {
        let (case, solution) = (self.case, &finished.solution);
        let (step, time) = (results.history.steps(), state.time());
        let is_chosen = |chosen: &f64| nearest_step(&self.timeline.times, *chosen).0 == step;
        let is_mapped = self.with_maps && case.plan.presentation.times.iter().any(is_chosen);
        let extras = Extras { lines: self.is_last(step), maps: is_mapped || self.with_maps && self.is_last(step) };
        let mut run = unsolved_run(case, self.index, case.values_at(self.index, time), solution.equations().problem());
        // The energies and the jumps are counted from the start, so a load that acts only at once has none.
        let growth = state.growth().filter(|_| self.timeline.end() > 0.0);
        run.growth.energies = growth.map(GrowthRecord::energies);
        run.growth.jump = growth.map(|_| finished.has_jumped);
        postprocess::fill_results(case, solution, self.setup, extras, &mut run)?;
        run.timing.add(&finished.earlier_timing);

        let columns = run.quantities_and_counts().into_iter().filter(|(name, _)| Key::parse(name).is_in_history());
        let certificate = History::CERTIFICATE_KEYS.into_iter().zip(finished.certificate);
        results
            .history
            .push(time, columns.chain(certificate.filter_map(|(key, error)| Some((key.to_owned(), error?)))));
        results.timing.add(&run.timing);
        if is_mapped {
            results.maps.push(MapsAtTime {
                time,
                maps: run.all_maps().cloned().collect(),
                extrema: run.extrema.clone(),
            });
        }
        if let Some(crack_measure) = run.growth.crack_measure.filter(|_| self.with_maps) {
            results.frames.push(Frame { time, crack_measure, maps: pictures::map_of_damage(case, solution) });
            Frame::thin_out(&mut results.frames, Frame::KEPT);
        }
        // The error of the steps that follow a sudden load is always large, but it decays.
        if 2 * (step + 1) > self.timeline.times.len() {
            let earlier = std::mem::take(&mut results.late_errors).into_iter().chain(std::iter::repeat(0.0));
            results.late_errors = state.time_errors().zip(earlier).map(|(new, earlier)| new.max(earlier)).collect();
        }
        let mut of_step = warnings::of_step(&mut run, solution, state);
        of_step.retain(|warning| self.has_estimate(step) || warning.code != Code::NoEstimate);
        warnings::merge(&mut results.warnings, of_step, time);
        Ok(run)
    }

    /// Completes the results of the last step with those of the whole history.
    fn completed(&self, mut run: Run, solution: Solution, Checkpoint { results, .. }: Checkpoint) -> Outcome {
        let late_errors = results.late_errors.clone();
        self.add_history(results, &mut run);
        run.warnings.extend(warnings::coarse_steps(solution.equations().problem(), &late_errors));
        for name in &self.case.history_values {
            let value = Statistic::split(name)
                .and_then(|(column, statistic)| run.history.statistic(column, Statistic::parse(statistic)?));
            run.history_values.extend(value.map(|value| (name.clone(), value)));
        }
        // A derived quantity may use values from the history, so it is computed again.
        run.derived.clear();
        derived::add(self.case, &mut run);
        Outcome { run, solution: Some(solution), adapted_mesh: None }
    }

    /// The results of a run that stopped early. They keep the history up to the last listed step that converged.
    fn failed(&self, FailedStep { time, cause }: FailedStep, results: PartialHistory) -> Result<Outcome, Diagnostic> {
        let values = self.case.values_at(self.index, time);
        let mut run = unsolved_run(self.case, self.index, values, &self.setup.problem);
        match cause {
            Ok(uncertified) => postprocess::add_certificate(&uncertified, &mut run),
            Err(error @ SolveError::Problem(_)) if time > 0.0 => {
                add_failure(self.case, error, &mut run).map_err(|error| at_time(error, time))?;
            }
            Err(error) => add_failure(self.case, error, &mut run)?,
        }
        run.reason = run.reason.map(|reason| format!("at t = {}, {reason}", number(time, TIME_DIGITS)));
        self.add_history(results, &mut run);
        Ok(Outcome { run, solution: None, adapted_mesh: None })
    }

    fn add_history(&self, results: PartialHistory, run: &mut Run) {
        let Timing { linear_solver, linear_solver_reason, .. } = std::mem::take(&mut run.timing);
        run.timing = Timing { linear_solver, linear_solver_reason, ..results.timing };
        run.warnings = warnings::with_times(results.warnings, self.timeline);
        run.history = results.history;
        run.stepping = Some(results.stepping);
        run.maps_over_time = results.maps;
        run.frames = results.frames;
    }
}

/// Adds to an error in the input the time at which it appears.
fn at_time(error: Diagnostic, time: f64) -> Diagnostic {
    error.with_context(format!("at t = {}", number(time, TIME_DIGITS)))
}
