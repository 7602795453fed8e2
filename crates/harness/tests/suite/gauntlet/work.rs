//! The work of a solve on all of its meshes, which is recorded whether or not the solve succeeds.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use tipfield::internal::observed;
use tipfield::{Problem, Settings, Solution, SolveError};

#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    pub newton_steps: usize,
    /// The factorisations of a whole Jacobian, before the last step on each mesh.
    pub factorisations: usize,
}

pub fn solve(problem: &Problem, settings: &Settings) -> (Result<Solution, SolveError>, Work) {
    let by_mesh = Arc::new(Mutex::new(BTreeMap::new()));
    let record = by_mesh.clone();
    let observer = move |unknowns: usize, progress| _ = record.lock().unwrap().insert(unknowns, progress);
    let outcome = observed(problem, Arc::new(observer)).solve(settings);
    let mut work = Work::default();
    for last in by_mesh.lock().unwrap().values() {
        work.newton_steps += last.step;
        work.factorisations += last.factorisations;
    }
    (outcome, work)
}
