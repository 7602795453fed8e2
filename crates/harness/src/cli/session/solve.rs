//! Solving the cases of a session, and comparing their results with golden files.

use std::path::{Path, PathBuf};

use tipfield_case::Case;
use tipfield_input::Diagnostic;
use tipfield_results::CaseResults;

use super::Session;
use crate::checks;
use crate::checks::golden::Snapshot;
use crate::cli::{pages, terminal};
use crate::schedule::{Options, run_cases};
use crate::store::GoldenFolder;
use crate::suite::built_in_snapshot;

/// The golden snapshots with which the results are compared.
pub enum Golden<'a> {
    Nothing,
    /// The snapshots that come with the built-in cases.
    BuiltIn,
    Folder(GoldenOptions<'a>),
}

/// The folder of the golden files, and whether to write them (`--bless`) instead of comparing with them.
pub struct GoldenOptions<'a> {
    pub folder: &'a Path,
    pub bless: bool,
    /// The file from which each case was read.
    pub sources: Vec<PathBuf>,
}

impl Session<'_> {
    /// Solves `cases`, compares them with their `golden` snapshots, and stores the results.
    pub fn run(&mut self, cases: Vec<Case>, options: &Options, golden: Golden) -> Result<(), Diagnostic> {
        let folders =
            cases.iter().map(|case| self.claim_folder(&case.name, &case.plan)).collect::<Result<Vec<_>, _>>()?;
        for (case, folder) in cases.iter().zip(&folders) {
            let Some(folder) = folder else { continue };
            let mut placeholder = checks::judge(&case.name, &case.plan, Vec::new());
            placeholder.mark_unfinished();
            self.prepare_to_replace(folder)?;
            folder.write_results(&placeholder)?;
            pages::replace_case_page(folder, &placeholder)?;
            folder.write_inputs(&case.files, &case.plan)?;
        }
        let inputs: Vec<_> =
            cases.iter().filter(|_| self.output_lock.is_shared()).map(|case| case.files.clone()).collect();
        self.output_lock.release_write_lock();
        let bar = terminal::progress("runs");
        let mut solved = run_cases(cases, &folders, options, &bar);
        bar.finish_and_clear();
        self.lock_output();
        // Another shard, with other parameter values, may have overwritten this shard's copies of the inputs.
        for ((files, results), folder) in inputs.iter().zip(&solved).zip(folders.iter().flatten()) {
            folder.write_inputs(files, &results.plan)?;
        }

        match golden {
            Golden::Nothing => {}
            Golden::BuiltIn => solved.iter_mut().for_each(compare_with_built_in),
            Golden::Folder(options) => options.apply(&mut solved),
        }
        for (mut results, folder) in solved.into_iter().zip(folders) {
            if let Some(folder) = folder.as_ref().filter(|_| options.vtu)
                && let Err(error) = folder.write_collections(&results)
            {
                results.mark_error(&error.to_string());
            }
            let has_new_error = results.error.is_some();
            self.store_results(results, folder, has_new_error)?;
        }
        Ok(())
    }
}

fn compare_with_built_in(results: &mut CaseResults) {
    match built_in_snapshot(&results.case).filter(|_| results.error.is_none()).map(Snapshot::parse) {
        Some(Ok(stored)) => {
            let mut check = stored.compare(&Snapshot::of(results));
            if check.passed {
                // A chart of the changes would show only the rounding of the stored digits.
                check.evidence.charts.clear();
            }
            checks::add(results, check);
        }
        Some(Err(cause)) => results.mark_error(&format!("the built-in snapshot {cause}")),
        None => {}
    }
}

impl GoldenOptions<'_> {
    fn apply(&self, cases: &mut [CaseResults]) {
        let mut files = GoldenFolder::open(self.folder, cases, &self.sources);
        for (case, results) in cases.iter_mut().enumerate().filter(|(_, results)| results.error.is_none()) {
            let outcome = if self.bless {
                files.bless(case, results).map(|done| terminal::print_stderr(&(done + "\n")))
            } else {
                files.compare(case, results).map(|check| checks::add(results, check))
            };
            if let Err(error) = outcome {
                results.mark_error(&error.to_string());
            }
        }
        for warning in files.warnings() {
            terminal::print_stderr(&format!("warning: {warning}\n"));
        }
    }
}
