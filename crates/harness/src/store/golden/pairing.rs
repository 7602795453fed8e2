//! Pairing golden files with cases. Cases in different folders may have the same name.

use std::collections::BTreeMap;
use std::path::Path;

use tipfield_case::paths;
use tipfield_results::files::file_name;

use super::file::Owner;
use crate::store::FileNames;

/// The name and the source file of one of the command's cases.
pub(super) struct CaseIdentity {
    pub name: String,
    /// The identity that a golden file records for the case. It is `None` for a case that is read from a pipe.
    pub owner: Option<Owner>,
}

/// The case that each golden file names, keyed by the file's name without `.snap`.
pub(super) type Owners = BTreeMap<String, Option<Owner>>;

/// The name of each case's golden file, which may not exist yet.
pub(super) fn pair(folder: &Path, cases: &[CaseIdentity], files: &Owners) -> Vec<String> {
    let mut stems: Vec<Option<String>> = vec![None; cases.len()];
    for (index, case) in cases.iter().enumerate() {
        let own = unpaired(files, &stems).find(|(_, owner)| case.owner.as_ref() == Some(owner));
        stems[index] = own.map(|(stem, _)| stem.clone());
    }
    pair_moved(folder, cases, files, &mut stems);

    // Files that name no case are assigned in the order of the cases, as they were when they were written.
    let mut names = FileNames::default();
    let is_unowned = |stem: &str| !files.iter().any(|(other, owner)| is_same_name(other, stem) && owner.is_some());
    cases.iter().zip(stems).map(|(case, stem)| stem.unwrap_or_else(|| names.claim(&case.name, is_unowned))).collect()
}

/// Pairs a golden file whose case file no longer exists with a case of the same name, if each is the other's unique
/// best match by path.
fn pair_moved(folder: &Path, cases: &[CaseIdentity], files: &Owners, stems: &mut [Option<String>]) {
    struct Candidate<'a> {
        case: usize,
        stem: &'a String,
        similarity: usize,
    }
    let mut candidates = Vec::new();
    for (stem, owner) in unpaired(files, stems).filter(|(_, owner)| is_source_missing(folder, owner)) {
        for (index, case) in cases.iter().enumerate() {
            if stems[index].is_none() && case.name == owner.case {
                let similarity =
                    case.owner.as_ref().map_or(0, |own| common_suffix_length(&own.input_file, &owner.input_file));
                candidates.push(Candidate { case: index, stem, similarity });
            }
        }
    }
    for candidate in &candidates {
        let competing =
            candidates.iter().filter(|other| (other.case == candidate.case) != (other.stem == candidate.stem));
        if competing.map(|other| other.similarity).max().is_none_or(|highest| highest < candidate.similarity) {
            stems[candidate.case] = Some(candidate.stem.clone());
        }
    }
}

/// The golden files that name a case and are not yet paired.
fn unpaired<'a>(files: &'a Owners, stems: &[Option<String>]) -> impl Iterator<Item = (&'a String, &'a Owner)> {
    let unpaired = files.iter().filter(|(stem, _)| !stems.iter().flatten().any(|paired| paired == *stem));
    unpaired.filter_map(|(stem, owner)| Some((stem, owner.as_ref()?)))
}

/// The number of trailing components that two paths have in common.
fn common_suffix_length(a: &str, b: &str) -> usize {
    a.rsplit('/').zip(b.rsplit('/')).take_while(|(a, b)| a == b).count()
}

pub(super) fn is_source_missing(folder: &Path, owner: &Owner) -> bool {
    !paths::resolve_relative(folder, &owner.input_file).is_file()
}

fn is_same_name(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

/// Whether `stem` is one of `NAME`, `NAME-2`, ... for a case.
pub(super) fn is_stem_for_case(stem: &str, case: &str) -> bool {
    let base = file_name(case);
    let is_numbered =
        |(name, count): (&str, &str)| is_same_name(name, &base) && count.parse::<u8>().is_ok_and(|n| n > 1);
    is_same_name(stem, &base) || stem.rsplit_once('-').is_some_and(is_numbered)
}
