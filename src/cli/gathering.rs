//! What the commands that yield results share: running, storing, reporting and the exit code.

use std::path::Path;
use std::process::ExitCode;

use tipfield_input::Diagnostic;
use tipfield_report::results::{CaseResults, Plan};
use tipfield_report::{Detail, Entry};

use super::arguments::Shared;
use super::terminal;
use crate::case::Case;
use crate::checks;
use crate::store::{Folder, Names, Output, golden, junit};
use crate::study::{Options, run_cases};

/// The results that one command gathers.
pub struct Gathering<'a> {
    shared: &'a Shared,
    output: Option<&'a Output>,
    names: Names,
    cases: Vec<CaseResults>,
    /// For each of `cases`, unless nothing is written.
    folders: Vec<Folder<'a>>,
    /// The cases that turned out to be badly stated, or could not be stored.
    errors: Vec<(String, Diagnostic)>,
    /// Whether the results are one share of a whole.
    partial: bool,
}

impl<'a> Gathering<'a> {
    /// Refuses at once what would otherwise be refused after the work.
    pub fn new(shared: &'a Shared, output: Option<&'a Output>) -> Result<Self, Diagnostic> {
        output.into_iter().try_for_each(|output| output.check_free("index.html"))?;
        shared.junit.iter().try_for_each(|path| junit::check_free(path))?;
        Ok(Self {
            shared,
            output,
            names: Names::default(),
            cases: Vec::new(),
            folders: Vec::new(),
            errors: Vec::new(),
            partial: false,
        })
    }

    fn claim(&mut self, case: &str, plan: &Plan) -> Result<Option<Folder<'a>>, Diagnostic> {
        self.output.map(|output| Folder::claim(output, &mut self.names, case, plan, !self.shared.compact)).transpose()
    }

    fn keep(&mut self, results: CaseResults, folder: Option<Folder<'a>>) -> Result<(), Diagnostic> {
        folder.iter().try_for_each(|folder| folder.write_results(&results))?;
        self.cases.push(results);
        self.folders.extend(folder);
        Ok(())
    }

    /// Adds results that are already complete.
    pub fn add(&mut self, results: CaseResults) -> Result<(), Diagnostic> {
        let folder = self.claim(&results.case, &results.plan)?;
        folder.iter().try_for_each(|folder| folder.write_runs(&results))?;
        self.keep(results, folder)
    }

    /// Solves cases. `golden` is the folder of their golden files, and whether to write those.
    pub fn run(
        &mut self,
        cases: Vec<Case>,
        options: &Options,
        golden: Option<(&Path, bool)>,
    ) -> Result<(), Diagnostic> {
        self.partial = options.shard.is_some_and(|(_, shards)| shards > 1);
        let folders = cases.iter().map(|case| self.claim(&case.name, &case.plan)).collect::<Result<Vec<_>, _>>()?;
        cases
            .iter()
            .zip(&folders)
            .try_for_each(|(case, folder)| folder.iter().try_for_each(|folder| folder.write_inputs(case)))?;
        let (names, mut golden_names): (Vec<String>, _) =
            (cases.iter().map(|case| case.name.clone()).collect(), Names::default());
        let bar = terminal::progress("runs");
        let outcomes = run_cases(cases, &folders, options, &bar);
        bar.finish_and_clear();
        for ((outcome, folder), name) in outcomes.into_iter().zip(folders).zip(names) {
            let golden =
                golden.map(|(folder, bless)| (folder.join(golden_names.claim(&name, |_| true) + ".snap"), bless));
            let finished = outcome.and_then(|mut results| {
                match &golden {
                    Some((path, true)) => terminal::print_aside(&(golden::bless(path, &results)? + "\n")),
                    Some((path, false)) => {
                        golden::compare(path, &results).map(|check| checks::add(&mut results, check))?
                    }
                    None => {}
                }
                folder.iter().filter(|_| options.vtu).try_for_each(|folder| folder.write_collections(&results))?;
                self.keep(results, folder)
            });
            self.errors.extend(finished.err().map(|error| (name, error)));
        }
        Ok(())
    }

    /// Prints the results, and writes the report.
    pub fn finish(self) -> Result<ExitCode, Diagnostic> {
        let say = |text: &str| {
            if !self.shared.json {
                return terminal::print(text);
            }
            terminal::print_aside(text);
            Ok(())
        };
        self.errors.iter().for_each(|(_, error)| terminal::print_aside(&format!("error: {error}\n")));
        for results in self.cases.iter().filter(|_| self.shared.json) {
            terminal::print(
                &(serde_json::to_string(results).map_err(|error| Diagnostic::new(&results.case, error))? + "\n"),
            )?;
        }
        self.shared.junit.iter().try_for_each(|path| junit::write(path, &self.cases, &self.errors))?;
        if !self.cases.is_empty() {
            say(&terminal::summary(&self.cases))?;
            if let Some(output) = self.output {
                self.report(output)?;
                say(&format!("report: {}\n", output.path("index.html").display()))?;
            }
        }
        let failed = self.cases.iter().flat_map(|results| &results.checks).any(|check| !check.passed);
        Ok(ExitCode::from(if self.errors.is_empty() { u8::from(failed) } else { 2 }))
    }

    fn report(&self, output: &Output) -> Result<(), Diagnostic> {
        let entries: Vec<Entry> = self
            .cases
            .iter()
            .zip(&self.folders)
            .map(|(results, folder)| Entry { results, folder: &folder.name })
            .collect();
        let bar = terminal::progress("files");
        let write = |path: &str, bytes: &[u8]| {
            output.write(path, bytes).map(|()| bar.inc(1)).map_err(|error| error.to_string())
        };
        let detail = if self.shared.compact { Detail::Compact } else { Detail::Full };
        let written = tipfield_report::write(&entries, detail, &|files| bar.set_length(files as u64), &write);
        bar.finish_and_clear();
        written.map_err(|cause| Diagnostic::new("the report", cause))?;
        let is_outdated = |path: &str| {
            self.folders.iter().zip(&self.cases).any(|(folder, results)| folder.outdates(&results.plan, path))
        };
        // Other shards may be writing to the same folder.
        if self.partial {
            Ok(())
        } else {
            output
                .tidy(|path| tipfield_report::is_reserved(path.split('/').next().unwrap_or(path)) || is_outdated(path))
        }
    }
}
