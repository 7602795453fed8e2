//! Sharing the runs of many cases among the cores, and storing each as it ends.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

use indicatif::ProgressBar;
use rayon::prelude::*;
use tipfield_input::Diagnostic;
use tipfield_report::results::{CaseResults, Run};
use tipfield_solver::Mesh;

use super::{Setup, solve_run};
use crate::case::Case;
use crate::checks::judge;
use crate::store::Folder;

/// Runs with fewer unknowns go side by side, one to a core. Larger ones take all cores in turn, which bounds memory.
const SIDE_BY_SIDE: f64 = 150_000.0;

pub struct Options {
    pub resume: bool,
    pub vtu: bool,
    /// K and N, to run every N-th run from the K-th.
    pub shard: Option<(usize, usize)>,
}

/// A case that is being run.
struct Job<'a> {
    case: Case,
    folder: Option<&'a Folder<'a>>,
    /// The runs that fall to this shard.
    indices: Vec<usize>,
    progress: Mutex<Progress>,
    error: OnceLock<Diagnostic>,
}

struct Progress {
    runs: Vec<Run>,
    next_checkpoint: Instant,
}

/// The results of each case, or the error that stopped it.
pub fn run_cases(
    cases: Vec<Case>,
    folders: &[Option<Folder>],
    options: &Options,
    bar: &ProgressBar,
) -> Vec<Result<CaseResults, Diagnostic>> {
    // Runs are dealt to the shards level by level, so that none gets all the finest meshes.
    let mut dealt = 0;
    let mut jobs = Vec::new();
    for (mut case, folder) in cases.into_iter().zip(folders) {
        let mut indices: Vec<usize> = (0..case.plan.runs.len()).collect();
        indices.sort_by_key(|&index| std::cmp::Reverse(case.plan.runs[index].level));
        if let Some((own, shards)) = options.shard {
            indices.retain(|&index| {
                let shard = dealt % shards + 1;
                dealt += 1;
                case.plan.runs[index].shard = Some(format!("{shard}/{shards}"));
                shard == own
            });
        }
        let progress = Mutex::new(Progress { runs: Vec::new(), next_checkpoint: Instant::now() });
        jobs.push(Job { case, folder: folder.as_ref(), indices, progress, error: OnceLock::new() });
    }
    bar.set_length(jobs.iter().map(|job| job.indices.len() as u64).sum());

    let (small, large): (Vec<_>, Vec<_>) =
        jobs.into_iter().enumerate().partition(|(_, job)| job.case.unknowns() < SIDE_BY_SIDE);
    let run = |(position, job): (usize, Job)| (position, job.run(options, bar));
    let mut results: Vec<_> = small.into_par_iter().with_max_len(1).map(run).collect();
    results.extend(large.into_iter().map(run));
    results.sort_by_key(|(position, _)| *position);
    results.into_iter().map(|(_, results)| results).collect()
}

impl Job<'_> {
    fn is_small(&self, level: usize) -> bool {
        self.case.meshing.unknowns(level) < SIDE_BY_SIDE
    }

    fn run(self, options: &Options, bar: &ProgressBar) -> Result<CaseResults, Diagnostic> {
        let case = &self.case;
        let mut pending = self.indices.clone();
        if let (Some(folder), true) = (self.folder, options.resume) {
            pending.retain(|&index| {
                let stored = folder.resume(case, index, options.vtu);
                bar.inc(u64::from(stored.is_some()));
                stored.map(|run| self.lock().runs.push(run)).is_none()
            });
        }
        if !pending.is_empty() {
            let meshes = case.meshing.refine(&case.meshing.cracked)?;
            let attempt = |&index: &usize| {
                bar.set_message(format!("{}: {}", case.name, case.plan.label(index)));
                if self.error.get().is_none()
                    && let Err(error) = self.solve(index, &meshes, options)
                {
                    self.error.get_or_init(|| error);
                }
                bar.inc(1);
            };
            pending.sort_unstable();
            let (small, large): (Vec<usize>, Vec<usize>) =
                pending.iter().partition(|&&index| self.is_small(case.plan.runs[index].level));
            if small.len() > 1 {
                meshes
                    .iter()
                    .enumerate()
                    .filter(|(level, _)| self.is_small(*level))
                    .for_each(|(_, mesh)| mesh.prepare());
            }
            small.par_iter().with_max_len(1).for_each(attempt);
            large.iter().for_each(attempt);
        }
        let runs = std::mem::take(&mut self.lock().runs);
        self.error.into_inner().map_or_else(|| Ok(judge(&self.case.name, &self.case.plan, runs)), Err)
    }

    fn lock(&self) -> std::sync::MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn solve(&self, index: usize, meshes: &[Mesh], options: &Options) -> Result<(), Diagnostic> {
        let case = &self.case;
        let problem = case.problem(&case.values(index), &meshes[case.plan.runs[index].level])?;
        let with_maps = self.folder.is_some() && case.mapped.contains(&index);
        let (run, solution) = solve_run(case, index, &Setup { problem, settings: case.settings }, with_maps)?;
        let Some(folder) = self.folder else {
            self.lock().runs.push(run);
            return Ok(());
        };
        if let (Some(solution), true) = (solution, options.vtu) {
            folder.write_vtu(&case.plan, index, &solution)?;
        }
        folder.write_run(&case.plan, &run)?;
        // The record is what counts. `results.json` follows as often as takes a tenth of the time.
        let (mut progress, began) = (self.lock(), Instant::now());
        progress.runs.push(run);
        if began >= progress.next_checkpoint {
            folder.write_results(&judge(&case.name, &case.plan, progress.runs.clone()))?;
            progress.next_checkpoint = began + 10 * began.elapsed();
        }
        Ok(())
    }
}
