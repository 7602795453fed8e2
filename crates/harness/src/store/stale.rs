//! The shares that are left over when a case is run again in fewer.
//!
//! Four shares replace the first four of eight. The other four stay, with the runs of an earlier case or build.

use std::path::Path;
use std::time::SystemTime;

use tipfield_results::Code;

use super::RESULTS;
use super::merge::StoredShard;
use crate::provenance::Shard;

/// What a stored share says of the division that it is part of.
struct ShardInfo<'a> {
    /// Its place among the stored ones.
    index: usize,
    /// Tells its case's file from every other.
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

/// Leaves out each share that a later and complete division has made stale, and says so in that division's results.
pub(super) fn without_stale(mut stored: Vec<StoredShard>) -> Vec<StoredShard> {
    let infos: Vec<ShardInfo> = stored.iter().enumerate().filter_map(ShardInfo::of).collect();
    let successors: Vec<(usize, usize)> =
        infos.iter().filter_map(|info| Some((info.index, successor(info, &infos)?.index))).collect();
    for &(stale, successor) in &successors {
        let folder = stored[stale].folder.display();
        let text = format!("{folder} is left from an earlier run in more shares, so it is not used");
        stored[successor].results.warnings.push(Code::ShareLeftOver.warning(text));
    }
    let is_current = |index: &usize| successors.iter().all(|(stale, _)| stale != index);
    stored.into_iter().enumerate().filter(|(index, _)| is_current(index)).map(|(_, stored)| stored).collect()
}

/// The latest share of the same case, if its division is complete and has taken the places of the first shares of this.
fn successor<'a>(info: &ShardInfo, infos: &'a [ShardInfo<'a>]) -> Option<&'a ShardInfo<'a>> {
    let of_case = || infos.iter().filter(|other| other.source == info.source);
    let latest = of_case().max_by_key(|other| other.written).filter(|latest| latest.written > info.written)?;
    let has =
        |number: usize, count: usize| of_case().any(|other| (other.shard.number, other.shard.count) == (number, count));
    let count = latest.shard.count;
    let is_replaced = |number: usize| has(number, count) && !has(number, info.shard.count);
    (info.shard.number > count && (1..=count).all(is_replaced)).then_some(latest)
}
