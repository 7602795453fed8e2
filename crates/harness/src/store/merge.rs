//! Merging the stored shards of a case. Any inconsistency between the shards becomes a failed check.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use tipfield_results::{CaseResults, Check, CheckKind, Code, Run};

use crate::checks;
use crate::checks::change::first_difference;

/// The stored results of one case, read from one folder or merged from several.
pub struct StoredCase {
    pub results: CaseResults,
    /// The folders from which the results were read.
    pub folders: Vec<PathBuf>,
    /// The folder that holds the record of each run, for the runs that have a valid record.
    pub(super) records: BTreeMap<usize, PathBuf>,
}

/// The stored results of a case in one folder, which may hold all of the case's runs or only some.
pub(super) struct StoredShard {
    pub folder: PathBuf,
    pub results: CaseResults,
    /// The indices of the runs that have a valid record in `folder`.
    pub recorded: Vec<usize>,
}

impl StoredShard {
    /// A copy of `run` with its own checks, which were moved to the case's list when the case was judged.
    pub fn with_checks(&self, run: &Run) -> Run {
        let listed = self.results.checks.iter().filter(|check| check.run == Some(run.index));
        Run { checks: listed.chain(&run.checks).cloned().collect(), ..run.clone() }
    }

    fn is_complete(&self) -> bool {
        self.results.missing.is_empty() && !self.results.unfinished && self.results.error.is_none()
    }
}

/// A reason not to trust stored results.
#[derive(Clone, Copy)]
pub(super) enum IntegrityFailure {
    Edited,
    Disagreement,
    MixedBuilds,
}

impl IntegrityFailure {
    const ALL: [Self; 3] = [Self::Edited, Self::Disagreement, Self::MixedBuilds];

    fn check_name(self) -> &'static str {
        match self {
            Self::Edited => "stored results are as written",
            Self::Disagreement => "stored results agree",
            Self::MixedBuilds => "shares are from one build",
        }
    }

    /// Adds this failure to `results` as a failed check. Each kind of failure is added once, however many runs it
    /// affects.
    pub fn add_to(self, results: &mut CaseResults, detail: String) {
        if self.find_in(results).is_none() {
            checks::add(results, Check::new(CheckKind::Other, self.check_name(), false, detail));
        }
    }

    fn find_in(self, results: &CaseResults) -> Option<&Check> {
        results.checks.iter().find(|check| check.name == self.check_name() && !check.passed)
    }
}

/// Merges the shards of one case. `shards` must not be empty.
pub(super) fn merge(mut shards: Vec<StoredShard>) -> StoredCase {
    // If several shards hold the same run, the first in this order is used.
    shards.sort_by_key(|shard| (!shard.is_complete(), shard.results.unfinished));
    let first = &shards[0];
    let uses_first_only = first.is_complete() || shards.iter().all(|shard| shard.results.error.is_some());
    let mut results = if uses_first_only { first.results.clone() } else { judge_together(&shards) };
    let mut records = BTreeMap::new();
    for shard in &shards {
        if let Some(error) = &shard.results.error {
            results.mark_error(error);
        }
        for failure in IntegrityFailure::ALL {
            if let Some(check) = failure.find_in(&shard.results) {
                failure.add_to(&mut results, check.detail.clone());
            }
        }
        for warning in &shard.results.warnings {
            if !results.warnings.contains(warning) {
                results.warnings.push(warning.clone());
            }
        }
        for index in &shard.recorded {
            records.entry(*index).or_insert_with(|| shard.folder.clone());
        }
    }
    if let Some(detail) = disagreement(&shards) {
        IntegrityFailure::Disagreement.add_to(&mut results, detail);
    }
    if let Some(other) = shards.iter().find(|shard| shard.results.provenance.build != results.provenance.build) {
        let pair = format!("{} and {}", first.folder.display(), other.folder.display());
        let detail = format!("{pair} are from different builds of tipfield");
        if uses_first_only {
            results.warnings.push(Code::OtherBuild.warning(format!("{detail}, and the first is shown")));
        } else {
            IntegrityFailure::MixedBuilds
                .add_to(&mut results, format!("{detail}: run every shard with the same binary"));
        }
    }
    StoredCase { results, records, folders: shards.into_iter().map(|shard| shard.folder).collect() }
}

fn judge_together(shards: &[StoredShard]) -> CaseResults {
    let mut runs = BTreeMap::new();
    let mut finished_runs = 0;
    for shard in shards {
        for run in &shard.results.runs {
            runs.entry(run.index).or_insert_with(|| shard.with_checks(run));
        }
        if !shard.results.unfinished {
            finished_runs = runs.len();
        }
    }
    let first = &shards[0].results;
    let absent: Vec<usize> = (0..first.plan.runs.len()).filter(|index| !runs.contains_key(index)).collect();
    let mut results = checks::judge(&first.case, &first.plan, runs.into_values().collect());
    results.provenance = first.provenance.clone();
    if !absent.is_empty() {
        let names: BTreeSet<&str> =
            absent.iter().filter_map(|&index| first.plan.runs[index].shard.as_deref()).collect();
        let from =
            if names.is_empty() { String::new() } else { format!(" from shard {}", Vec::from_iter(names).join(", ")) };
        let detail = format!("these runs are missing{from}: {}", results.missing.join("; "));
        checks::add(&mut results, Check::new(CheckKind::Other, "every run is present", false, detail));
    }
    // An interrupted shard does not matter if other shards have since solved all of its runs.
    let all_runs_finished = finished_runs > 0 && finished_runs == first.plan.runs.len();
    if !all_runs_finished && shards.iter().any(|shard| shard.results.unfinished) {
        results.mark_unfinished();
    }
    results
}

/// A description of the first contradiction between two shards, if there is one.
fn disagreement(shards: &[StoredShard]) -> Option<String> {
    let pair = |a: &StoredShard, b: &StoredShard| format!("{} and {}", a.folder.display(), b.folder.display());
    let mut seen = BTreeMap::<usize, (&StoredShard, &Run)>::new();
    for shard in shards {
        for run in &shard.results.runs {
            let Some(&(earlier, earlier_run)) = seen.get(&run.index) else {
                seen.insert(run.index, (shard, run));
                continue;
            };
            if let Some(difference) = difference(&earlier.with_checks(earlier_run), &shard.with_checks(run)) {
                let label = shard.results.plan.label(run.index);
                return Some(format!("{} differ on {label}: {difference}", pair(earlier, shard)));
            }
        }
    }
    // An incomplete shard is judged on fewer runs, so only the verdicts of complete cases can be compared.
    let complete = shards.first().filter(|shard| shard.is_complete())?;
    for shard in shards[1..].iter().filter(|shard| shard.is_complete()) {
        if let Some(name) = failure_only_in(&shard.results, &complete.results) {
            return Some(format!("{} differ: only the second fails `{name}`", pair(complete, shard)));
        }
        if let Some(name) = failure_only_in(&complete.results, &shard.results) {
            return Some(format!("{} differ: only the first fails `{name}`", pair(complete, shard)));
        }
    }
    None
}

fn failure_only_in<'a>(results: &'a CaseResults, other: &CaseResults) -> Option<&'a str> {
    let fails_too = |name: &str| other.checks.iter().any(|check| check.name == name && !check.passed);
    let failure = results.checks.iter().find(|check| !check.passed && !fails_too(&check.name))?;
    Some(&failure.name)
}

/// A description of how two results of one run differ: in their verdicts, or in a number by more than a golden file
/// allows.
pub(super) fn difference(a: &Run, b: &Run) -> Option<String> {
    let passes = |run: &Run| run.checks.iter().all(|check| check.passed);
    if a.converged != b.converged {
        Some("only one of the two has a solution".to_owned())
    } else if passes(a) != passes(b) {
        Some("only one of the two passes its checks".to_owned())
    } else {
        first_difference(a, b)
    }
}
