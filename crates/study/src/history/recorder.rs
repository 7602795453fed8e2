//! The interface through which a history is stored, resumed and shown while it runs.

use tipfield_input::Diagnostic;
use tipfield_results::PartialHistory;
use tipfield_solver::{Observer, Solution, State};

/// All that a run needs to continue after a listed step.
pub struct Checkpoint {
    pub results: PartialHistory,
    pub state: State,
}

/// Follows the listed steps of one run. A static run does not call it.
pub trait Recorder: Send {
    /// The checkpoint from which the run continues. It must not be that of the last step.
    fn checkpoint(&mut self) -> Option<Checkpoint>;

    /// The observer of Newton's method on the way to the listed step with this index.
    fn observer(&self, step: usize) -> Option<Observer>;

    /// Receives each listed step, after it has been measured.
    fn record(&mut self, solution: &Solution, checkpoint: &Checkpoint) -> Result<(), Diagnostic>;
}

/// A recorder that stores and shows nothing.
pub struct NoRecorder;

impl Recorder for NoRecorder {
    fn checkpoint(&mut self) -> Option<Checkpoint> {
        None
    }

    fn observer(&self, _: usize) -> Option<Observer> {
        None
    }

    fn record(&mut self, _: &Solution, _: &Checkpoint) -> Result<(), Diagnostic> {
        Ok(())
    }
}
