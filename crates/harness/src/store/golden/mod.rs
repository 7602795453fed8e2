//! A user's folder of golden files.

mod file;
mod pairing;

use std::path::{Path, PathBuf};

use file::Owner;
use pairing::{CaseIdentity, Owners, is_source_missing, is_stem_for_case, pair};
use tipfield_case::paths;
use tipfield_input::Diagnostic;
use tipfield_results::{CaseResults, Check, CheckKind};

use super::FileNames;
use super::output::foreign_file_error;
use crate::checks::golden::Snapshot;

const EXTENSION: &str = ".snap";

/// The golden files in a folder, paired with the cases of one command. A case is identified by its index in the
/// command.
pub struct GoldenFolder<'a> {
    folder: &'a Path,
    files: Owners,
    cases: Vec<CaseIdentity>,
    /// The name of each case's golden file, without the extension.
    stems: Vec<String>,
}

impl<'a> GoldenFolder<'a> {
    /// Reads the golden files in `folder`, and pairs them with `cases`. `sources` are the files from which the cases
    /// were read.
    pub fn open(folder: &'a Path, cases: &[CaseResults], sources: &[PathBuf]) -> Self {
        let mut files = Owners::new();
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            if let Some(stem) = entry.file_name().to_string_lossy().strip_suffix(EXTENSION) {
                // A file that cannot be read is an error only for the case that needs it.
                files.insert(stem.to_owned(), file::read(&entry.path()).ok().flatten().and_then(|file| file.owner));
            }
        }
        let identity = |(results, source): (&CaseResults, &PathBuf)| {
            let owner = Owner { case: results.case.clone(), input_file: paths::relative_path(folder, source) };
            CaseIdentity { name: results.case.clone(), owner: source.is_file().then_some(owner) }
        };
        let cases: Vec<CaseIdentity> = cases.iter().zip(sources).map(identity).collect();
        Self { folder, stems: pair(folder, &cases, &files), files, cases }
    }

    fn path(&self, stem: &str) -> PathBuf {
        self.folder.join(format!("{stem}{EXTENSION}"))
    }

    fn unused(&self) -> impl Iterator<Item = (&String, &Option<Owner>)> {
        self.files.iter().filter(|(stem, _)| !self.stems.contains(stem))
    }

    /// The other golden files that may belong to a case, if the file that it is paired with names no case.
    fn other_candidates(&self, case: usize) -> Vec<&String> {
        let is_ambiguous = self.files.get(&self.stems[case]) == Some(&None);
        let unowned = self.unused().filter(|(_, owner)| is_ambiguous && owner.is_none()).map(|(stem, _)| stem);
        unowned.filter(|stem| is_stem_for_case(stem, &self.cases[case].name)).collect()
    }

    fn file_matches(&self, stem: &str, results: &CaseResults) -> bool {
        let file = file::read(&self.path(stem)).ok().flatten();
        file.is_some_and(|file| file.snapshot.compare(&Snapshot::of(results)).passed)
    }

    pub fn compare(&self, case: usize, results: &CaseResults) -> Result<Check, Diagnostic> {
        let path = self.path(&self.stems[case]);
        let Some(file) = file::read(&path)? else {
            let detail = format!("{} does not exist: run the command with `--bless` to write it", path.display());
            return Ok(Check::new(CheckKind::Golden, "golden snapshot", false, detail));
        };
        let mut check = file.snapshot.compare(&Snapshot::of(results));
        // A match with another file does not pass the check, because this case may have changed to equal the other
        // case.
        if let Some(candidate) = self
            .other_candidates(case)
            .into_iter()
            .find(|candidate| !check.passed && self.file_matches(candidate, results))
        {
            check.detail += &format!(
                "; but {} names no case, and these results match {}: if that file belongs to this case, \
                 `--bless` records that",
                path.display(),
                self.path(candidate).display()
            );
        }
        Ok(check)
    }

    /// Stores `results` as the new reference, and returns a message that says what was done. Results that fail a check
    /// are not stored.
    pub fn bless(&mut self, case: usize, results: &CaseResults) -> Result<String, Diagnostic> {
        let stem = self.stem_to_bless(case, results);
        let path = self.path(&stem);
        file::read(&path).map_err(|_| foreign_file_error(&path))?;
        if !results.passed {
            return Ok(format!("{} is not written, because a check failed", path.display()));
        }
        let is_new = !self.files.keys().any(|known| known.to_lowercase() == stem.to_lowercase()) || !path.exists();
        let owner = self.cases[case].owner.clone();
        file::write(&path, owner.as_ref(), results, is_new)?;
        self.files.insert(stem.clone(), owner);
        self.stems[case] = stem;
        Ok(format!("blessed {}", path.display()))
    }

    /// The name under which `--bless` writes a case's golden file. A file that may belong to another case is replaced
    /// only by results that match it.
    fn stem_to_bless(&self, case: usize, results: &CaseResults) -> String {
        let other_candidates = self.other_candidates(case);
        if other_candidates.is_empty() {
            return self.stems[case].clone();
        }
        let matching =
            [&self.stems[case]].into_iter().chain(other_candidates).find(|stem| self.file_matches(stem, results));
        let is_free = |stem: &str| !self.path(stem).exists() && !self.stems.iter().any(|taken| taken == stem);
        matching.cloned().unwrap_or_else(|| FileNames::default().claim(&self.cases[case].name, is_free))
    }

    /// Warnings about the golden files whose case is ambiguous, or whose case may no longer exist.
    pub fn warnings(&self) -> Vec<String> {
        let shown = |stem: &str| self.path(stem).display().to_string();
        let mut warnings = Vec::new();
        for (index, (case, stem)) in self.cases.iter().zip(&self.stems).enumerate() {
            if let Some(Some(owner)) = self.files.get(stem).filter(|owner| **owner != case.owner) {
                warnings.push(format!(
                    "{} is from {}, which no longer exists, so `{}` is assumed to be the same case: \
                     `--bless` records its new path",
                    shown(stem),
                    owner.input_file,
                    case.name
                ));
            } else if let Some(candidate) = self.other_candidates(index).first() {
                warnings.push(format!(
                    "{} and {} name no case, so either may be the golden file of `{}`: \
                     `--bless` records which one it is",
                    shown(stem),
                    shown(candidate),
                    case.name
                ));
            }
        }
        let other_candidates: Vec<&String> =
            (0..self.cases.len()).flat_map(|case| self.other_candidates(case)).collect();
        let mut unowned = Vec::new();
        for (stem, owner) in self.unused().filter(|(stem, _)| !other_candidates.contains(stem)) {
            match owner {
                Some(owner) if self.is_orphaned(owner) => warnings.push(format!(
                    "{} is orphaned: {} no longer contains the case `{}`",
                    shown(stem),
                    owner.input_file,
                    owner.case
                )),
                Some(_) => {}
                None => unowned.push(shown(stem)),
            }
        }
        if !unowned.is_empty() {
            warnings.push(format!("no case of this command uses {}, which may be orphaned", unowned.join(", ")));
        }
        warnings
    }

    /// Whether the case file of `owner` no longer exists, or was read by this command and now has another case name.
    fn is_orphaned(&self, owner: &Owner) -> bool {
        let mut read = self.cases.iter().flat_map(|case| &case.owner);
        is_source_missing(self.folder, owner)
            || read.any(|own| own.input_file == owner.input_file && own.case != owner.case)
    }
}
