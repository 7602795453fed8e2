//! Reading stored results, and merging the shares of a case.

use std::path::{Path, PathBuf};

use tipfield_input::{Diagnostic, decode};
use tipfield_report::results::{CaseResults, Check, CheckKind, FORMAT, Run};

use super::folder::Record;
use crate::checks;

/// The results under some folders. Shares of one plan become one case, which is judged again.
pub fn load(folders: &[PathBuf]) -> Result<Vec<CaseResults>, Diagnostic> {
    let mut cases: Vec<Vec<CaseResults>> = Vec::new();
    for folder in folders {
        let mut found = Vec::new();
        find(folder, 2, &mut found)
            .map_err(|error| Diagnostic::new(folder.display(), format!("cannot be read: {error}")))?;
        if found.is_empty() {
            return Err(
                Diagnostic::new(folder.display(), "holds no results.json").help("give a folder that `--out` named")
            );
        }
        for share in found {
            let share = read(&share)?;
            match cases.iter_mut().find(|shares| is_same_case(&shares[0], &share)) {
                Some(shares) => shares.push(share),
                None => cases.push(vec![share]),
            }
        }
    }
    Ok(cases.into_iter().filter_map(merge).collect())
}

fn find(folder: &Path, depth: usize, found: &mut Vec<PathBuf>) -> std::io::Result<()> {
    if folder.join("results.json").is_file() {
        found.push(folder.to_owned());
    } else if depth > 0 {
        let mut inner: Vec<PathBuf> =
            folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?;
        inner.sort();
        inner.iter().filter(|path| path.is_dir()).try_for_each(|path| find(path, depth - 1, found))?;
    }
    Ok(())
}

fn read(folder: &Path) -> Result<CaseResults, Diagnostic> {
    let path = folder.join("results.json");
    let damaged =
        |cause: &dyn std::fmt::Display| Diagnostic::new(path.display(), format!("cannot be read as results: {cause}"));
    let text = decode(&std::fs::read(&path).map_err(|error| damaged(&error))?);
    let value: serde_json::Value = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
    if value["format"].as_u64().is_some_and(|format| format > FORMAT.into()) {
        return Err(
            damaged(&format!("its format, {}, is that of a later tipfield", value["format"])).help("upgrade tipfield")
        );
    }
    let mut results: CaseResults = serde_json::from_value(value).map_err(|error| damaged(&error))?;
    let plan = &results.plan;
    let levels = plan.levels().max(1);
    let is_planned = |run: &Run| plan.runs.get(run.index).is_some_and(|planned| planned.level == run.level);
    if !results.runs.iter().all(is_planned)
        || plan.runs.iter().enumerate().any(|(index, run)| run.level != index % levels)
    {
        return Err(damaged(&"its runs are not those of its plan"));
    }
    // The records add the field maps, and any run that ended after `results.json` was last written.
    for stored in (0..plan.runs.len()).filter_map(|index| Record::read(folder, plan, index)) {
        match results.runs.iter_mut().find(|run| run.index == stored.index) {
            Some(run) => run.maps = stored.maps,
            None => results.runs.push(stored),
        }
    }
    Ok(results)
}

fn is_same_case(a: &CaseResults, b: &CaseResults) -> bool {
    let identity = |results: &CaseResults| {
        let runs: Vec<&String> = results.plan.runs.iter().map(|run| &run.fingerprint).collect();
        serde_json::to_string(&(&results.case, runs, &results.plan.targets, &results.facts)).ok()
    };
    identity(a) == identity(b)
}

fn merge(mut shares: Vec<CaseResults>) -> Option<CaseResults> {
    if let Some(whole) = shares.iter().position(|share| share.missing.is_empty()) {
        return Some(shares.swap_remove(whole));
    }
    let mut runs: Vec<Run> = Vec::new();
    for share in &shares {
        let own_checks = |run: &Run| {
            share.checks.iter().filter(|check| check.run == Some(run.index)).chain(&run.checks).cloned().collect()
        };
        runs.extend(share.runs.iter().map(|run| Run { checks: own_checks(run), ..run.clone() }));
    }
    runs.sort_by_key(|run| run.index);
    runs.dedup_by_key(|run| run.index);
    let first = shares.into_iter().next()?;
    let mut results = CaseResults { provenance: first.provenance, ..checks::judge(&first.case, &first.plan, runs) };
    if !results.missing.is_empty() {
        let absent = (0..first.plan.runs.len())
            .filter(|index| results.runs.binary_search_by_key(index, |run| run.index).is_err());
        let mut shards: Vec<String> = absent.filter_map(|index| first.plan.runs[index].shard.clone()).collect();
        shards.sort();
        shards.dedup();
        let shards = if shards.is_empty() { String::new() } else { format!(" from shard {}", shards.join(", ")) };
        let detail = format!("missing{shards}: {}", results.missing.join("; "));
        checks::add(&mut results, Check::new(CheckKind::Other, "every run is present", false, detail));
    }
    Some(results)
}
