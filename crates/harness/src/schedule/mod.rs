//! Distributing the runs of many cases among the cores, and storing each run when it ends.

mod steps;

use std::cmp::Reverse;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use indexmap::IndexMap;
use indicatif::ProgressBar;
use rayon::prelude::*;
use steps::RunRecorder;
use tipfield_case::memory::MemoryEstimate;
use tipfield_case::{Case, memory};
use tipfield_input::Diagnostic;
use tipfield_mesh::Mesh;
use tipfield_results::{CaseResults, Run};
use tipfield_solver::Method;
use tipfield_study::{Outcome, Setup, pictures};

use crate::checks::judge;
use crate::checks::run::solve_and_check;
use crate::provenance::Shard;
use crate::store::{CaseFolder, RunRecord};

/// The number of unknowns below which runs are solved in parallel, one per core. Larger runs are solved one after
/// another on all cores, which bounds the memory use.
const PARALLEL_UNKNOWNS_LIMIT: f64 = 150_000.0;
/// The approximate number of runs in progress on each thread. A thread that waits for part of one run starts another.
const RUNS_PER_THREAD: usize = 2;
/// Unfinished results are stored again after this multiple of the time that storing them took.
const STORAGE_TIME_FACTOR: u32 = 10;

pub struct Options {
    pub resume: bool,
    pub vtu: bool,
    pub shard: Option<Shard>,
}

/// A case that is being run.
struct Job<'a> {
    case: Case,
    folder: Option<&'a CaseFolder<'a>>,
    /// The runs that are left for this command to solve.
    pending: Vec<usize>,
    progress: Mutex<Progress>,
    error: OnceLock<Diagnostic>,
}

struct Progress {
    runs: Vec<Run>,
    next_checkpoint: Instant,
}

/// Solves the cases. Returns the results of each case, which include the error that stopped it, if there was one.
pub fn run_cases(
    cases: Vec<Case>,
    folders: &[Option<CaseFolder>],
    options: &Options,
    bar: &ProgressBar,
) -> Vec<CaseResults> {
    let mut jobs: Vec<Job> =
        cases.into_iter().zip(folders).map(|(case, folder)| Job::new(case, folder.as_ref())).collect();
    if let Some(shard) = options.shard {
        select_shard(&mut jobs, shard);
    }
    jobs.par_iter_mut().for_each(|job| job.prepare(options));
    bar.set_length(jobs.iter().map(|job| job.pending.len() as u64).sum());

    let parallel_limit = if small_runs_fit_together(&jobs) { PARALLEL_UNKNOWNS_LIMIT } else { 0.0 };
    let (small, large): (Vec<_>, Vec<_>) =
        jobs.into_iter().enumerate().partition(|(_, job)| job.case.unknowns() < parallel_limit);
    let run = |(position, job): (usize, Job)| (position, job.run(options, parallel_limit, bar));
    let mut results: Vec<_> = small.into_par_iter().with_max_len(1).map(run).collect();
    results.extend(large.into_iter().map(run));
    results.sort_by_key(|(position, _)| *position);
    results.into_iter().map(|(_, results)| results).collect()
}

/// Solves the cases, and stores nothing.
pub fn solve_in_memory(cases: Vec<Case>) -> Vec<CaseResults> {
    let folders = Vec::from_iter(cases.iter().map(|_| None));
    run_cases(cases, &folders, &Options { resume: false, vtu: false, shard: None }, &ProgressBar::hidden())
}

/// Keeps only the runs of the shard `own`. Runs are assigned to shards in rotation, level by level, so that no shard
/// gets all the finest meshes.
fn select_shard(jobs: &mut [Job], own: Shard) {
    let mut assigned = 0;
    for job in jobs {
        let runs = &mut job.case.plan.runs;
        job.pending.sort_by_key(|&index| Reverse(runs[index].level));
        job.pending.retain(|&index| {
            let number = assigned % own.count + 1;
            assigned += 1;
            runs[index].shard = Some(format!("{number}/{}", own.count));
            number == own.number
        });
        job.pending.sort_unstable();
    }
}

/// Whether there is enough memory to solve the largest of the small runs at the same time.
fn small_runs_fit_together(jobs: &[Job]) -> bool {
    let mut estimates = Vec::new();
    for job in jobs {
        let small = job.pending.iter().filter(|&&index| job.unknowns(index) < PARALLEL_UNKNOWNS_LIMIT);
        estimates.extend(small.map(|&index| job.memory_estimate(index)));
    }
    estimates.sort_by(|a, b| b.resident.total_cmp(&a.resident));
    estimates.truncate(RUNS_PER_THREAD * rayon::current_num_threads());
    memory::fit_together(&estimates)
}

impl<'a> Job<'a> {
    fn new(case: Case, folder: Option<&'a CaseFolder<'a>>) -> Self {
        Self {
            pending: (0..case.plan.runs.len()).collect(),
            case,
            folder,
            progress: Mutex::new(Progress { runs: Vec::new(), next_checkpoint: Instant::now() }),
            error: OnceLock::new(),
        }
    }

    fn level(&self, index: usize) -> usize {
        self.case.plan.runs[index].level
    }

    fn unknowns(&self, index: usize) -> f64 {
        self.case.mesh_hierarchy(index).unknowns(self.level(index))
    }

    fn memory_estimate(&self, index: usize) -> MemoryEstimate {
        // The check of Newton's order of convergence factorises the tangent matrix, whichever linear solver the run
        // uses.
        let method = if self.case.checks_tangent { Method::Direct } else { self.case.settings.method };
        self.memory_estimate_with(method, index)
    }

    fn memory_estimate_with(&self, method: Method, index: usize) -> MemoryEstimate {
        self.case.mesh_hierarchy(index).size(self.level(index)).memory_estimate(self.case.solve_options(method))
    }

    /// Reuses the valid stored runs, with `--resume`. Then stops the case if its largest remaining run cannot fit in
    /// memory.
    fn prepare(&mut self, options: &Options) {
        if let Some(folder) = self.folder.filter(|_| options.resume) {
            for index in std::mem::take(&mut self.pending) {
                match folder.resume(&self.case, index, options.vtu) {
                    Some(run) => self.lock().runs.push(run),
                    None => self.pending.push(index),
                }
            }
        }
        let Some(&largest) = self.pending.iter().max_by_key(|&&index| self.unknowns(index) as usize) else { return };
        if let Err(shortage) = memory::check(self.memory_estimate(largest)) {
            self.stop(shortage.at(&self.case.mesh_hierarchy(largest).place));
            self.pending.clear();
        }
    }

    fn stop(&self, error: Diagnostic) {
        self.error.get_or_init(|| error);
    }

    /// Solves the pending runs and checks the case. Runs with fewer unknowns than `parallel_limit` are solved in
    /// parallel.
    fn run(self, options: &Options, parallel_limit: f64, bar: &ProgressBar) -> CaseResults {
        let mut by_mesh: IndexMap<usize, Vec<usize>> = IndexMap::new();
        for &index in &self.pending {
            by_mesh.entry(self.case.mesh_number(index)).or_default().push(index);
        }
        let (small, large): (Vec<_>, Vec<_>) =
            by_mesh.values().partition(|runs| runs.iter().all(|&index| self.unknowns(index) < parallel_limit));
        let attempt = |runs: &&Vec<usize>| {
            if let Err(error) = self.solve_on_one_hierarchy(runs, options, parallel_limit, bar) {
                self.stop(error);
            }
        };
        small.par_iter().with_max_len(1).for_each(attempt);
        large.iter().for_each(attempt);
        let runs = std::mem::take(&mut self.lock().runs);
        let mut results = judge(&self.case.name, &self.case.plan, runs);
        if let Some(error) = self.error.get() {
            results.mark_error(&error.to_string());
        }
        results
    }

    fn solve_on_one_hierarchy(
        &self,
        runs: &[usize],
        options: &Options,
        parallel_limit: f64,
        bar: &ProgressBar,
    ) -> Result<(), Diagnostic> {
        let case = &self.case;
        let Some(finest) = runs.iter().map(|&index| self.level(index)).max() else { return Ok(()) };
        let hierarchy = case.mesh_hierarchy(runs[0]);
        let meshes = hierarchy.refine_to(&hierarchy.coarsest_mesh, finest)?;
        let attempt = |&index: &usize| {
            bar.set_message(format!("{}: {}", case.name, case.plan.label(index)));
            if self.error.get().is_none()
                && let Err(error) = self.solve(index, &meshes, options, bar)
            {
                self.stop(error);
            }
            bar.inc(1);
        };
        let (small, large): (Vec<usize>, Vec<usize>) =
            runs.iter().partition(|&&index| self.unknowns(index) < parallel_limit);
        for (level, mesh) in meshes.iter().enumerate() {
            if small.len() > 1 && hierarchy.unknowns(level) < parallel_limit {
                mesh.prepare();
            }
        }
        small.par_iter().with_max_len(1).for_each(attempt);
        large.iter().for_each(attempt);
        Ok(())
    }

    fn lock(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn solve(&self, index: usize, meshes: &[Mesh], options: &Options, bar: &ProgressBar) -> Result<(), Diagnostic> {
        let case = &self.case;
        let problem = case.problem(&case.values(index), &meshes[self.level(index)])?;
        let mut recorder = RunRecorder::new(case, index, self.folder, options, bar);
        let setup = Setup::new(problem.with_observer(recorder.newton_observer(String::new())), case.settings);
        let with_maps = self.folder.is_some() && case.mapped_runs.contains(&index);
        let Outcome { mut run, solution, adapted_mesh } =
            solve_and_check(case, index, &setup, with_maps, &mut recorder)?;
        let Some(folder) = self.folder else {
            self.lock().runs.push(run);
            return Ok(());
        };
        let drawn_mesh = adapted_mesh.as_ref().unwrap_or(&meshes[0]);
        if index == case.drawn_run() && case.plan.is_solid() {
            run.perspective = pictures::perspective(&setup, drawn_mesh, solution.as_ref());
        } else if index == case.drawn_run() {
            run.specimen = pictures::specimen(&setup, drawn_mesh, solution.as_ref());
        }
        let mut record = RunRecord::new(&case.plan, &run);
        record.short_of_memory = self.may_have_lacked_memory(&run);
        if let Some(solution) = solution.filter(|_| options.vtu) {
            folder.write_vtu(&case.plan, index, &solution)?;
            record.has_vtu = true;
        }
        folder.write_record(&case.plan, &record)?;
        folder.remove_checkpoint(&case.plan, index)?;

        // The run record is the primary copy, so `results.json` need not be updated after every run.
        let mut progress = self.lock();
        progress.runs.push(run);
        let began = Instant::now();
        if began >= progress.next_checkpoint {
            let mut partial = judge(&case.name, &case.plan, progress.runs.clone());
            partial.mark_unfinished();
            folder.write_results(&partial)?;
            progress.next_checkpoint = began + STORAGE_TIME_FACTOR * began.elapsed();
        }
        Ok(())
    }

    /// Whether a run may have failed because of too little memory. A difficult solve falls back on sparse LU
    /// factorisation. If there was little memory for that, the failure says little about the model.
    fn may_have_lacked_memory(&self, run: &Run) -> bool {
        let failed = !run.converged || run.checks.iter().any(|check| !check.passed);
        failed && !memory::fit_together(&[self.memory_estimate_with(Method::Direct, run.index)])
    }
}
