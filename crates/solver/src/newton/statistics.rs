//! Where a solve spends its time.

use std::time::{Duration, Instant};

use tipfield_algebra::{LinearSolver, Strategy};

/// The work that a solve took.
#[derive(Clone, Copy, Debug, Default)]
pub struct SolverStatistics {
    /// Meshes, patterns and loads.
    pub setup: Duration,
    /// Everything on the coarser meshes.
    pub coarse: Duration,
    pub assembly: Duration,
    pub linear: Duration,
    pub certificate: Duration,
    pub newton_steps: usize,
    /// Those of Newton's steps that had the stress as an unknown.
    pub stress_steps: usize,
    pub krylov_steps: usize,
    pub load_steps: usize,
    /// The costliest linear solver that was needed.
    pub strategy: Strategy,
    /// The one that was tried first.
    pub first_strategy: Strategy,
    /// Whether the mesh has coarser ones, and they cannot serve multigrid.
    pub is_too_graded: bool,
}

impl SolverStatistics {
    /// Adds the statistics that the linear solver keeps.
    pub(crate) fn with_linear_solver<const N: usize>(self, linear: &LinearSolver<N>) -> Self {
        Self {
            krylov_steps: linear.krylov_steps(),
            strategy: linear.strategy(),
            first_strategy: linear.first_strategy(),
            ..self
        }
    }
}

pub(crate) fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    let result = work();
    *total += began.elapsed();
    result
}
