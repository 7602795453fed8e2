//! A user's folder of golden files.

mod file;
mod pairing;

use std::path::{Path, PathBuf};

use file::Owner;
use pairing::{Claimant, Owners, could_name, is_gone, pair};
use tipfield_case::paths;
use tipfield_input::Diagnostic;
use tipfield_results::{CaseResults, Check, CheckKind};

use super::Names;
use super::output::not_ours;
use crate::checks::golden::Snapshot;

const EXTENSION: &str = ".snap";

/// The golden files, and the cases of one command. A case is known by its place among those.
pub struct GoldenFolder<'a> {
    folder: &'a Path,
    files: Owners,
    cases: Vec<Claimant>,
    /// The name of each case's file.
    stems: Vec<String>,
}

impl<'a> GoldenFolder<'a> {
    /// `sources` are the files that the cases were read from.
    pub fn open(folder: &'a Path, cases: &[CaseResults], sources: &[PathBuf]) -> Self {
        let mut files = Owners::new();
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            if let Some(stem) = entry.file_name().to_string_lossy().strip_suffix(EXTENSION) {
                // A file that cannot be read is an error only for the case that needs it.
                files.insert(stem.to_owned(), file::read(&entry.path()).ok().flatten().and_then(|file| file.owner));
            }
        }
        let claimant = |(results, source): (&CaseResults, &PathBuf)| {
            let owner = Owner { case: results.case.clone(), input_file: paths::leading_from(folder, source) };
            Claimant { name: results.case.clone(), owner: source.is_file().then_some(owner) }
        };
        let cases: Vec<Claimant> = cases.iter().zip(sources).map(claimant).collect();
        Self { folder, stems: pair(folder, &cases, &files), files, cases }
    }

    fn path(&self, stem: &str) -> PathBuf {
        self.folder.join(format!("{stem}{EXTENSION}"))
    }

    fn unused(&self) -> impl Iterator<Item = (&String, &Option<Owner>)> {
        self.files.iter().filter(|(stem, _)| !self.stems.contains(stem))
    }

    /// The other files that may be a case's own, if the one that it was given names no case.
    fn rivals(&self, case: usize) -> Vec<&String> {
        let is_in_doubt = self.files.get(&self.stems[case]) == Some(&None);
        let unowned = self.unused().filter(|(_, owner)| is_in_doubt && owner.is_none()).map(|(stem, _)| stem);
        unowned.filter(|stem| could_name(stem, &self.cases[case].name)).collect()
    }

    fn holds(&self, stem: &str, results: &CaseResults) -> bool {
        let file = file::read(&self.path(stem)).ok().flatten();
        file.is_some_and(|file| file.snapshot.compare(&Snapshot::of(results)).passed)
    }

    pub fn compare(&self, case: usize, results: &CaseResults) -> Result<Check, Diagnostic> {
        let path = self.path(&self.stems[case]);
        let Some(file) = file::read(&path)? else {
            let detail = format!("{} does not exist: `--bless` writes it", path.display());
            return Ok(Check::new(CheckKind::Golden, "golden snapshot", false, detail));
        };
        let mut check = file.snapshot.compare(&Snapshot::of(results));
        // That does not pass the case, which may have changed into the other.
        if let Some(rival) = self.rivals(case).into_iter().find(|rival| !check.passed && self.holds(rival, results)) {
            check.detail += &format!(
                "; but {} names no case, and these results match {}: if that is their own, `--bless` records so",
                path.display(),
                self.path(rival).display()
            );
        }
        Ok(check)
    }

    /// Stores results as the ones to keep, and says what it did. Results that fail a check are not stored.
    pub fn bless(&mut self, case: usize, results: &CaseResults) -> Result<String, Diagnostic> {
        let stem = self.stem_to_bless(case, results);
        let path = self.path(&stem);
        file::read(&path).map_err(|_| not_ours(&path))?;
        if !results.passed {
            return Ok(format!("{} is not written, since a check fails", path.display()));
        }
        let is_new = !self.files.keys().any(|known| known.to_lowercase() == stem.to_lowercase()) || !path.exists();
        let owner = self.cases[case].owner.clone();
        file::write(&path, owner.as_ref(), results, is_new)?;
        self.files.insert(stem.clone(), owner);
        self.stems[case] = stem;
        Ok(format!("blessed {}", path.display()))
    }

    /// A file that may be another case's is replaced only by results that match it.
    fn stem_to_bless(&self, case: usize, results: &CaseResults) -> String {
        let rivals = self.rivals(case);
        if rivals.is_empty() {
            return self.stems[case].clone();
        }
        let matching = [&self.stems[case]].into_iter().chain(rivals).find(|stem| self.holds(stem, results));
        let is_free = |stem: &str| !self.path(stem).exists() && !self.stems.iter().any(|taken| taken == stem);
        matching.cloned().unwrap_or_else(|| Names::default().claim(&self.cases[case].name, is_free))
    }

    /// What the user should know of the files: which are in doubt, and which may have no case any more.
    pub fn warnings(&self) -> Vec<String> {
        let shown = |stem: &str| self.path(stem).display().to_string();
        let mut warnings = Vec::new();
        for (index, (case, stem)) in self.cases.iter().zip(&self.stems).enumerate() {
            if let Some(Some(owner)) = self.files.get(stem).filter(|owner| **owner != case.owner) {
                warnings.push(format!(
                    "{} is from {}, which is gone, so `{}` is taken for that case: `--bless` records its new place",
                    shown(stem),
                    owner.input_file,
                    case.name
                ));
            } else if let Some(rival) = self.rivals(index).first() {
                warnings.push(format!(
                    "{} and {} name no case, so either may be that of `{}`: `--bless` records which",
                    shown(stem),
                    shown(rival),
                    case.name
                ));
            }
        }
        let rivals: Vec<&String> = (0..self.cases.len()).flat_map(|case| self.rivals(case)).collect();
        let mut nameless = Vec::new();
        for (stem, owner) in self.unused().filter(|(stem, _)| !rivals.contains(stem)) {
            match owner {
                Some(owner) if self.is_orphaned(owner) => warnings.push(format!(
                    "{} is orphaned: {} no longer holds the case `{}`",
                    shown(stem),
                    owner.input_file,
                    owner.case
                )),
                Some(_) => {}
                None => nameless.push(shown(stem)),
            }
        }
        if !nameless.is_empty() {
            warnings.push(format!("no case of this command uses {}, which may be orphaned", nameless.join(", ")));
        }
        warnings
    }

    /// Whether the case's file is gone, or was read by this command and gave another name.
    fn is_orphaned(&self, owner: &Owner) -> bool {
        let mut read = self.cases.iter().flat_map(|case| &case.owner);
        is_gone(self.folder, owner) || read.any(|own| own.input_file == owner.input_file && own.case != owner.case)
    }
}
