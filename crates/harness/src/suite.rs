//! The built-in suite: the folder `cases` and the golden snapshots of the paper's examples, embedded in the binary.

use std::path::PathBuf;

use include_dir::{Dir, DirEntry, include_dir};
use tipfield_case::{Origin, is_law_file, is_yaml};

static SUITE: Dir = include_dir!("$CARGO_MANIFEST_DIR/cases");

/// The name of a built-in case, and the text of its file in the folder `golden`.
macro_rules! snapshot {
    ($case:literal) => {
        ($case, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/golden/", $case, ".snap")))
    };
}

static SNAPSHOTS: [(&str, &str); 5] = [
    snapshot!("example-1a"),
    snapshot!("example-1b"),
    snapshot!("example-2"),
    snapshot!("example-3"),
    snapshot!("example-4"),
];

/// The text of the golden snapshot of a built-in case, if it has one.
pub fn built_in_snapshot(case: &str) -> Option<&'static str> {
    SNAPSHOTS.iter().find(|(name, _)| *name == case).map(|(_, text)| *text)
}

/// The built-in cases under a folder of `cases/`, in order of path.
pub fn built_in(folder: &str) -> Vec<Origin> {
    fn collect(directory: &Dir, paths: &mut Vec<PathBuf>) {
        for entry in directory.entries() {
            match entry {
                DirEntry::Dir(inner) => collect(inner, paths),
                DirEntry::File(file) if is_yaml(file.path()) && is_law_file(file.contents()) => {}
                DirEntry::File(file) => paths.push(file.path().to_owned()),
            }
        }
    }
    let mut paths = Vec::new();
    collect(&SUITE, &mut paths);
    paths.sort_by_key(|path| path.with_extension(""));
    paths
        .into_iter()
        .filter(|path| path.starts_with(folder) && is_yaml(path))
        .map(|path| Origin::BuiltIn { suite: &SUITE, path })
        .collect()
}
