//! Finding and reading stored results.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use tipfield_input::{Diagnostic, decode};
use tipfield_results::{CaseResults, Code, FORMAT, Run};

use super::checksum::{self, ChecksumStatus};
use super::merge::{IntegrityFailure, StoredCase, StoredShard, difference, merge};
use super::record::{RecordError, RunRecord};
use super::stale::without_stale;
use super::{RESULTS, UNFINISHED};

/// The depth to which a folder is searched for results. The levels are a folder of shards, a shard, and a case.
const DEPTH: usize = 2;

/// The error for a folder whose results cannot be read.
pub struct LoadError {
    /// The folder of the case, or `None` if no case folder was found.
    pub folder: Option<PathBuf>,
    pub error: Diagnostic,
}

/// Loads the results under `folders`. The shards of one plan are merged into one case, which is checked again.
pub fn load(folders: &[PathBuf]) -> Result<Vec<StoredCase>, LoadError> {
    let mut stored = Vec::new();
    for folder in folders {
        for found in case_folders(folder).map_err(|error| LoadError { folder: None, error })? {
            stored.push(read(&found).map_err(|error| LoadError { folder: Some(found), error })?);
        }
    }
    let mut cases: Vec<Vec<StoredShard>> = Vec::new();
    for shard in without_stale(stored) {
        match cases.iter_mut().find(|shards| is_same_case(&shards[0].results, &shard.results)) {
            Some(shards) => shards.push(shard),
            None => cases.push(vec![shard]),
        }
    }
    Ok(cases.into_iter().map(merge).collect())
}

fn case_folders(folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut found = Vec::new();
    find(folder, DEPTH, &mut found)
        .map_err(|error| Diagnostic::new(folder.display(), format!("cannot be read: {error}")))?;
    if found.is_empty() {
        return Err(Diagnostic::new(folder.display(), "contains no results.json")
            .help("give the output folder (`--out`) of an earlier command"));
    }
    Ok(found)
}

fn find(folder: &Path, depth: usize, found: &mut Vec<PathBuf>) -> io::Result<()> {
    if folder.join(RESULTS).is_file() || folder.join(UNFINISHED).is_file() {
        found.push(folder.to_owned());
    } else if depth > 0 {
        let mut inner: Vec<PathBuf> = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
        inner.sort();
        for path in inner.iter().filter(|path| path.is_dir()) {
            find(path, depth - 1, found)?;
        }
    }
    Ok(())
}

fn read(folder: &Path) -> Result<StoredShard, Diagnostic> {
    let path = folder.join(RESULTS);
    let damaged = |cause: &dyn Display| Diagnostic::new(path.display(), format!("cannot be read as results: {cause}"));
    if !path.exists() {
        let error =
            Diagnostic::new(folder.display(), "its results were withdrawn, because new results could not be written");
        return Err(error.help("run the case again, or delete its folder"));
    }
    let text = decode(&std::fs::read(&path).map_err(|error| damaged(&error))?);
    let mut value: serde_json::Value = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
    if let Some(format) = value["format"].as_u64().filter(|format| *format > FORMAT.into()) {
        return Err(damaged(&format!("it has format {format}, which needs a later version of tipfield"))
            .help("upgrade tipfield"));
    }
    let status = checksum::remove_and_verify(&mut value);
    let mut results: CaseResults = serde_json::from_value(value).map_err(|error| damaged(&error))?;
    if !follows_plan(&results) {
        return Err(damaged(&"its runs do not match its plan"));
    }
    results.passed &= results.checks.iter().all(|check| check.passed);
    if status == ChecksumStatus::Invalid {
        IntegrityFailure::Edited
            .add_to(&mut results, format!("{} has been edited: run the case again", path.display()));
    }
    if folder.join(UNFINISHED).exists() {
        results.mark_unfinished();
    }
    let mut shard = StoredShard { folder: folder.to_owned(), results, recorded: Vec::new() };
    // If the results hold an error, the records may come from an earlier command.
    if shard.results.error.is_none() {
        add_records(&mut shard);
    }
    Ok(shard)
}

fn follows_plan(results: &CaseResults) -> bool {
    let plan = &results.plan;
    let levels = plan.levels().max(1);
    let is_planned = |run: &Run| plan.runs.get(run.index).is_some_and(|planned| planned.level == run.level);
    results.runs.iter().all(is_planned) && plan.runs.iter().enumerate().all(|(index, run)| run.level == index % levels)
}

/// Adds the data of the run records to a shard's results. The records hold the pictures, and any run that is not in
/// `results.json`: a run that ended after that file was last written, or a run of another shard that wrote to the same
/// folder.
fn add_records(shard: &mut StoredShard) {
    let mut warnings = Vec::new();
    for index in 0..shard.results.plan.runs.len() {
        let path = shard.folder.join(RunRecord::path(&shard.results.plan, index));
        let record = match RunRecord::read(&shard.folder, &shard.results.plan, index) {
            Ok(record) => record,
            Err(RecordError::Absent) => continue,
            Err(RecordError::Altered) => {
                warnings.push(
                    Code::RecordAltered.warning(format!("{} is damaged or edited, so it is not used", path.display())),
                );
                continue;
            }
        };
        let is_same_build = record.build() == shard.results.provenance.build.as_deref();
        let recorded = record.into_run();
        match shard.results.runs.iter().position(|run| run.index == index) {
            Some(position) => {
                if let Some(difference) = difference(&recorded, &shard.with_checks(&shard.results.runs[position])) {
                    let detail = format!("{} differs from the {RESULTS} of its case: {difference}", path.display());
                    IntegrityFailure::Disagreement.add_to(&mut shard.results, detail);
                    continue;
                }
                let run = &mut shard.results.runs[position];
                (run.maps, run.specimen) = (recorded.maps, recorded.specimen);
                (run.cuts, run.perspective) = (recorded.cuts, recorded.perspective);
                (run.maps_over_time, run.frames) = (recorded.maps_over_time, recorded.frames);
            }
            None if is_same_build => shard.results.runs.push(recorded),
            None => {
                warnings.push(
                    Code::OtherBuild
                        .warning(format!("{} is from another build of tipfield, so it is not used", path.display())),
                );
                continue;
            }
        }
        shard.recorded.push(index);
    }
    warnings.retain(|warning| !shard.results.warnings.contains(warning));
    shard.results.warnings.extend(warnings);
}

fn is_same_case(a: &CaseResults, b: &CaseResults) -> bool {
    let identity = |results: &CaseResults| {
        let runs: Vec<&String> = results.plan.runs.iter().map(|run| &run.fingerprint).collect();
        serde_json::to_string(&(&results.case, runs, &results.plan.targets, &results.facts)).ok()
    };
    identity(a) == identity(b)
}
