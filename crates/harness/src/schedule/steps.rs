//! Following one run while it is solved: showing its progress, and storing the steps of its history.

use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use tipfield_case::Case;
use tipfield_input::Diagnostic;
use tipfield_results::text::number;
use tipfield_solver::{Observer, Solution};
use tipfield_study::{Checkpoint, Recorder};

use super::{Options, STORAGE_TIME_FACTOR};
use crate::store::CaseFolder;

/// The shortest time between two checkpoints of a run.
const MIN_CHECKPOINT_INTERVAL: Duration = Duration::from_millis(250);

pub(super) struct RunRecorder<'a> {
    case: &'a Case,
    index: usize,
    folder: Option<&'a CaseFolder<'a>>,
    options: &'a Options,
    bar: &'a ProgressBar,
    next_checkpoint: Instant,
}

impl<'a> RunRecorder<'a> {
    pub fn new(
        case: &'a Case,
        index: usize,
        folder: Option<&'a CaseFolder<'a>>,
        options: &'a Options,
        bar: &'a ProgressBar,
    ) -> Self {
        Self { case, index, folder, options, bar, next_checkpoint: Instant::now() + MIN_CHECKPOINT_INTERVAL }
    }

    /// Shows each Newton step on the progress bar, after `prefix`. The names come last, because a long line is cut.
    pub fn newton_observer(&self, prefix: String) -> Option<Observer> {
        if self.bar.is_hidden() {
            return None;
        }
        let bar = self.bar.clone();
        let planned = &self.case.plan.runs[self.index];
        let (level, name) = (planned.level, format!("{} {}", self.case.name, planned.sweep_label()));
        Some(Arc::new(move |unknowns, progress| {
            bar.set_message(format!("{prefix}level {level}, {unknowns} unknowns, {progress}: {name}"));
        }))
    }

    fn times(&self) -> &[f64] {
        self.case.timeline(self.index).map_or(&[], |timeline| &timeline.times)
    }
}

impl Recorder for RunRecorder<'_> {
    fn checkpoint(&mut self) -> Option<Checkpoint> {
        self.folder.filter(|_| self.options.resume)?.read_checkpoint(self.case, self.index, self.options.vtu)
    }

    fn observer(&self, step: usize) -> Option<Observer> {
        let times = self.times();
        self.newton_observer(format!("step {} of {}, t = {}, ", step + 1, times.len(), number(times[step], 4)))
    }

    fn record(&mut self, solution: &Solution, checkpoint: &Checkpoint) -> Result<(), Diagnostic> {
        let Some(folder) = self.folder else { return Ok(()) };
        let steps = checkpoint.results.history.steps();
        if self.options.vtu {
            folder.write_vtu_of_step(&self.case.plan, self.index, steps - 1, solution)?;
        }
        let began = Instant::now();
        if began >= self.next_checkpoint && steps < self.times().len() {
            folder.write_checkpoint(self.case, self.index, self.options.vtu, checkpoint)?;
            self.next_checkpoint = began + MIN_CHECKPOINT_INTERVAL.max(STORAGE_TIME_FACTOR * began.elapsed());
        }
        Ok(())
    }
}
