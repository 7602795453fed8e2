//! The built-in suite: the folder `cases`, which is embedded in the binary.

use std::path::PathBuf;

use include_dir::{Dir, DirEntry, include_dir};
use tipfield_case::{Origin, is_law_file, is_yaml};

static SUITE: Dir = include_dir!("$CARGO_MANIFEST_DIR/cases");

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
