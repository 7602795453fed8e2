//! Running case files from a Rust program, and holding their results to golden files.
//!
//! A regression test of every case in a folder is three lines:
//!
//! ```no_run
//! # fn main() {}
//! #[test]
//! fn the_results_have_not_changed() -> Result<(), tipfield::cases::Error> {
//!     tipfield::cases::run("cases")?.check_golden("golden")
//! }
//! ```
//!
//! Run the test once with the environment variable `TIPFIELD_BLESS=1` to write the golden files. They are the same
//! files that `tipfield run --golden` uses.

use std::fmt;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use tipfield_case::Case;
use tipfield_input::Diagnostic;
use tipfield_results::{CaseResults, Check};

use crate::checks::golden::Snapshot;
use crate::schedule::solve_in_memory;
use crate::store::{GoldenFolder, find_cases};

/// The environment variable that makes [`Results::check_golden`] write the golden files.
const BLESS: &str = "TIPFIELD_BLESS";

/// Solves and checks a case file, or every case file in a folder and its subfolders. Nothing is written.
///
/// # Errors
///
/// Fails if a case cannot be read, if a run has no solution, or if any check of a case fails.
pub fn run(path: impl AsRef<Path>) -> Result<Results, Error> {
    let origins = find_cases(path.as_ref()).map_err(Error::of_input)?;
    let cases: Result<Vec<Case>, Diagnostic> = origins.iter().map(|origin| Case::read(origin, &[])).collect();
    let cases = solve_in_memory(cases.map_err(Error::of_input)?);
    if let Some(error) = cases.iter().find_map(|results| results.error.clone()) {
        return Err(Error(error));
    }
    require_passes(cases.iter().flat_map(|results| results.checks.iter().map(move |check| (results, check))))?;
    Ok(Results { cases, sources: origins.iter().map(|origin| origin.path().to_owned()).collect() })
}

/// The results of one or more cases, all of whose checks have passed.
pub struct Results {
    cases: Vec<CaseResults>,
    /// The file from which each case was read.
    sources: Vec<PathBuf>,
}

impl Results {
    /// The runs of all cases. A case has one run for each point of its sweep and each of its mesh levels.
    pub fn runs(&self) -> Vec<Run> {
        let mut runs = Vec::new();
        for results in &self.cases {
            runs.extend(results.runs.iter().map(|run| {
                Run {
                    case: results.case.clone(),
                    level: run.level,
                    parameters: run.parameters.clone(),
                    quantities: run.quantities_and_counts(),
                    error_bars: results
                        .estimates(run)
                        .into_iter()
                        .filter_map(|(name, estimate)| Some((name, estimate.error_bar?)))
                        .collect(),
                }
            }));
        }
        runs
    }

    /// Compares each case with its golden file in `folder`, within the tolerance of a golden snapshot.
    ///
    /// If the environment variable `TIPFIELD_BLESS` is `1`, the golden files are written instead.
    ///
    /// # Errors
    ///
    /// Fails if a result has changed, or if a golden file is missing. The error names the largest changes.
    pub fn check_golden(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let mut files = GoldenFolder::open(folder.as_ref(), &self.cases, &self.sources);
        let is_blessing = std::env::var_os(BLESS).is_some_and(|value| value == "1");
        let mut checks = Vec::new();
        for (index, results) in self.cases.iter().enumerate() {
            if is_blessing {
                files.bless(index, results).map_err(Error::of_input)?;
            } else {
                checks.push(files.compare(index, results).map_err(Error::of_input)?);
            }
        }
        let hint = format!("set {BLESS}=1 in place of `--bless`, to store the new results");
        require_passes(self.cases.iter().zip(&checks)).map_err(|Error(text)| Error(format!("{text}\n  help: {hint}")))
    }

    /// The results as the text of a golden snapshot, for a tool such as insta.
    ///
    /// The last digits may differ between machines, so compare two snapshots with a tolerance, and not as text. With
    /// the feature `insta`, the comparator `WithinTolerance` does that.
    pub fn snapshot(&self) -> String {
        Snapshot::of_all(&self.cases).to_string()
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Results").field("sources", &self.sources).finish_non_exhaustive()
    }
}

/// The results of one solve. Quantities have the names that `expect` uses, such as `tips.0.K_I`.
#[derive(Clone, Debug)]
pub struct Run {
    case: String,
    level: usize,
    parameters: IndexMap<String, f64>,
    quantities: IndexMap<String, f64>,
    error_bars: IndexMap<String, f64>,
}

impl Run {
    /// The name of the run's case.
    pub fn case(&self) -> &str {
        &self.case
    }

    /// The mesh level, counted from 0 for the coarsest mesh.
    pub fn level(&self) -> usize {
        self.level
    }

    /// The value of a parameter of the law, or of a constant of the case.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        self.parameters.get(name).copied()
    }

    /// The value of a quantity, if the run has it.
    pub fn quantity(&self, name: &str) -> Option<f64> {
        self.quantities.get(name).copied()
    }

    /// The estimated size of the discretisation error of a quantity, if it has an error bar.
    pub fn error_bar(&self, name: &str) -> Option<f64> {
        self.error_bars.get(name).copied()
    }

    /// The name and the value of every quantity.
    pub fn quantities(&self) -> impl Iterator<Item = (&str, f64)> {
        self.quantities.iter().map(|(name, value)| (name.as_str(), *value))
    }
}

/// The reason why cases could not be run, or did not pass. Its `Debug` form is its message, as a test prints it.
#[derive(Clone)]
pub struct Error(String);

impl Error {
    fn of_input(diagnostic: Diagnostic) -> Self {
        Self(diagnostic.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

fn require_passes<'a>(checks: impl Iterator<Item = (&'a CaseResults, &'a Check)>) -> Result<(), Error> {
    let failed = checks.filter(|(_, check)| !check.passed);
    let lines =
        Vec::from_iter(failed.map(|(results, check)| format!("{}: {}: {}", results.case, check.name, check.detail)));
    if lines.is_empty() { Ok(()) } else { Err(Error(lines.join("\n"))) }
}

/// A comparator for insta that compares two [snapshots](Results::snapshot) within the tolerance of a golden file. It
/// needs the feature `insta`.
#[cfg(feature = "insta")]
#[derive(Clone, Copy, Debug)]
pub struct WithinTolerance;

#[cfg(feature = "insta")]
impl insta::Comparator for WithinTolerance {
    fn matches(&self, stored: &insta::Snapshot, new: &insta::Snapshot) -> bool {
        let parse = |snapshot: &insta::Snapshot| Snapshot::parse(&snapshot.as_text()?.to_string()).ok();
        let Some((stored, new)) = parse(stored).zip(parse(new)) else { return false };
        let check = stored.compare(&new);
        if !check.passed {
            // The diff that insta prints also has the changes that are within the tolerance.
            eprintln!("{}", check.detail);
        }
        check.passed
    }

    fn dyn_clone(&self) -> Box<dyn insta::Comparator> {
        Box::new(*self)
    }
}
