//! Detecting the stale shards that remain when a case is run again with fewer shards.
//!
//! For example, four shards replace the first four of eight. The other four remain, with the runs of an earlier version
//! of the case or of an earlier build.

use std::path::Path;
use std::time::SystemTime;

use tipfield_results::Code;

use super::RESULTS;
use super::merge::StoredShard;
use crate::provenance::Shard;

/// The case, the number K/N and the modification time of a stored shard.
struct ShardInfo<'a> {
    /// The index of the shard among the stored shards.
    index: usize,
    /// A hash that identifies the case file.
    source: &'a String,
    shard: Shard,
    written: SystemTime,
}

impl<'a> ShardInfo<'a> {
    fn of((index, stored): (usize, &'a StoredShard)) -> Option<Self> {
        let source = stored.results.plan.lineage.first()?;
        let shard = Shard::of(&stored.results.provenance)?;
        Some(Self { index, source, shard, written: modified(&stored.folder.join(RESULTS))? })
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

/// Removes each shard that a later, complete set of shards has made stale, and adds a warning to the results of that
/// set.
pub(super) fn without_stale(mut stored: Vec<StoredShard>) -> Vec<StoredShard> {
    let infos: Vec<ShardInfo> = stored.iter().enumerate().filter_map(ShardInfo::of).collect();
    let successors: Vec<(usize, usize)> =
        infos.iter().filter_map(|info| Some((info.index, successor(info, &infos)?.index))).collect();
    for &(stale, successor) in &successors {
        let folder = stored[stale].folder.display();
        let text = format!("{folder} remains from an earlier run with more shards, so it is not used");
        stored[successor].results.warnings.push(Code::ShareLeftOver.warning(text));
    }
    let is_current = |index: &usize| successors.iter().all(|(stale, _)| stale != index);
    stored.into_iter().enumerate().filter(|(index, _)| is_current(index)).map(|(_, stored)| stored).collect()
}

/// The latest shard of the same case as `info`, if it belongs to a complete, smaller set that has replaced the first
/// shards of `info`'s set.
fn successor<'a>(info: &ShardInfo, infos: &'a [ShardInfo<'a>]) -> Option<&'a ShardInfo<'a>> {
    let of_case = || infos.iter().filter(|other| other.source == info.source);
    let latest = of_case().max_by_key(|other| other.written).filter(|latest| latest.written > info.written)?;
    let has =
        |number: usize, count: usize| of_case().any(|other| (other.shard.number, other.shard.count) == (number, count));
    let count = latest.shard.count;
    let is_replaced = |number: usize| has(number, count) && !has(number, info.shard.count);
    (info.shard.number > count && (1..=count).all(is_replaced)).then_some(latest)
}
