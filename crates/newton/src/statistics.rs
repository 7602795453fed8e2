//! Timings and iteration counts of the solver.

use std::time::{Duration, Instant};

use tipfield_algebra::{LinearSolver, Strategy};

/// The timings and the iteration counts of one solve.
#[derive(Clone, Copy, Debug, Default)]
pub struct SolverStatistics {
    /// The time to set up meshes, sparsity patterns and loads.
    pub setup: Duration,
    /// The time for all work on the coarser meshes.
    pub coarse: Duration,
    pub assembly: Duration,
    pub linear: Duration,
    pub certificate: Duration,
    pub newton_steps: usize,
    /// The number of Newton steps in which the stress was an unknown.
    pub stress_steps: usize,
    /// Whether an iteration with the stress as an unknown converged to a state in which the law is stable.
    pub needed_stress_unknowns: bool,
    pub krylov_steps: usize,
    pub load_steps: usize,
    /// The most expensive linear solver that was needed.
    pub strategy: Strategy,
    /// The linear solver that was tried first.
    pub first_strategy: Strategy,
    /// Whether the mesh has coarser meshes, but is too strongly graded for geometric multigrid to use them.
    pub is_too_graded: bool,
}

impl SolverStatistics {
    /// Adds the statistics that the linear solver keeps.
    pub fn with_linear_solver<const N: usize>(self, linear_solver: &LinearSolver<N>) -> Self {
        Self {
            krylov_steps: linear_solver.krylov_iterations(),
            strategy: linear_solver.strategy(),
            first_strategy: linear_solver.first_strategy(),
            ..self
        }
    }

    /// Adds the times and the counts of other solves of the same problem.
    pub fn add(&mut self, other: &Self) {
        self.setup += other.setup;
        self.coarse += other.coarse;
        self.assembly += other.assembly;
        self.linear += other.linear;
        self.certificate += other.certificate;
        self.newton_steps += other.newton_steps;
        self.stress_steps += other.stress_steps;
        self.krylov_steps += other.krylov_steps;
        self.strategy = self.strategy.max(other.strategy);
    }
}

/// Runs `work`, and adds its duration to `total`.
pub fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}
