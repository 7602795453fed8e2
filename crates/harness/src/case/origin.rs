//! Where cases come from: the disk, or the suite that is built into the binary.

use std::path::{Path, PathBuf};

use include_dir::{Dir, DirEntry, include_dir};
use tipfield_input::limits::TEXT_BYTES;
use tipfield_input::{Diagnostic, Document, decode, read_bytes};
use tipfield_results::{Input, Plan};

use crate::digest::sha256;
use crate::paths;

static SUITE: Dir = include_dir!("$CARGO_MANIFEST_DIR/cases");

/// A case file.
#[derive(Clone, Debug)]
pub enum Origin {
    /// A path on disk.
    Disk(PathBuf),
    /// A path within `cases/`.
    BuiltIn(PathBuf),
}

impl Origin {
    pub(crate) fn path(&self) -> &Path {
        let (Self::Disk(path) | Self::BuiltIn(path)) = self;
        path
    }

    /// The name of the file, less its extension.
    pub(crate) fn stem(&self) -> String {
        self.path().file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The part of the built-in suite that it belongs to, if any.
    fn group(&self) -> String {
        match self {
            Self::Disk(_) => String::new(),
            Self::BuiltIn(path) => path.iter().next().unwrap_or_default().to_string_lossy().into_owned(),
        }
    }

    /// A file that this one names.
    pub(crate) fn beside(&self, name: &str) -> Self {
        let path = self.path().parent().unwrap_or(Path::new("")).join(name);
        if let Self::Disk(_) = self { Self::Disk(path) } else { Self::BuiltIn(path) }
    }

    pub(crate) fn read(&self, limit: u64) -> Result<Vec<u8>, Diagnostic> {
        match self {
            Self::Disk(path) => read_bytes(path, limit),
            Self::BuiltIn(path) => SUITE
                .get_file(path)
                .map(|file| file.contents().to_vec())
                .ok_or_else(|| Diagnostic::new(self, "is not built in")),
        }
    }

    /// Its name, wherever the command is run from, and even once the file is gone.
    pub(crate) fn identity(&self) -> String {
        match self {
            Self::Disk(path) => paths::identity(path).display().to_string(),
            Self::BuiltIn(_) => self.to_string(),
        }
    }

    /// A plan that says only where it comes from.
    pub(crate) fn plan(&self) -> Plan {
        match self {
            Self::Disk(path) => paths::plan_from(path),
            Self::BuiltIn(_) => Plan { source: self.to_string(), group: self.group(), ..Plan::default() },
        }
    }

    /// The name of a case that could not be read, as far as it can be told.
    pub(crate) fn likely_name(&self) -> String {
        let stated = || {
            // A pipe cannot be read twice.
            let bytes = self.path().is_file().then(|| self.read(TEXT_BYTES))?.ok()?;
            let document = Document::parse("", &decode(&bytes)).ok()?;
            let (_, name) = document.root().named().ok()?.into_iter().find(|(key, _)| *key == "name")?;
            name.text().ok().map(str::to_owned)
        };
        stated().unwrap_or_else(|| self.stem())
    }
}

impl std::fmt::Display for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", if let Self::Disk(_) = self { "" } else { "cases/" }, self.path().display())
    }
}

/// A file that a case reads.
#[derive(Clone)]
pub struct File {
    /// As the case writes it.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Reads files, and keeps the record of each.
#[derive(Default)]
pub struct Reader {
    pub inputs: Vec<Input>,
    pub files: Vec<File>,
}

impl Reader {
    pub fn bytes(&mut self, name: &str, bytes: Vec<u8>) -> &[u8] {
        self.keep(name, bytes, None)
    }

    pub fn text(&mut self, name: &str, bytes: Vec<u8>) -> String {
        let text = decode(&bytes);
        self.keep(name, bytes, Some(text.clone()));
        text
    }

    /// Drops the record of the last input if an earlier one is the same. The error says that only their names are.
    pub fn forget_repeat(&mut self) -> Result<(), String> {
        let Some((last, earlier)) = self.inputs.split_last() else { return Ok(()) };
        let Some(twin) = earlier.iter().find(|input| input.name == last.name) else { return Ok(()) };
        if twin.sha256 != last.sha256 {
            return Err(format!("two different files would be stored as `{}`: rename one", last.name));
        }
        self.files.pop_if(|file| file.name == last.name);
        self.inputs.pop();
        Ok(())
    }

    fn keep(&mut self, name: &str, bytes: Vec<u8>, text: Option<String>) -> &[u8] {
        let name = paths::input_name(name);
        self.inputs.push(Input { name: name.clone(), sha256: sha256(&bytes), text });
        &self.files.push_mut(File { name, bytes }).bytes
    }
}

pub fn is_yaml(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("yaml") || extension.eq_ignore_ascii_case("yml"))
}

/// The built-in cases under a folder of `cases/`, in order of path.
pub fn built_in(folder: &str) -> Vec<Origin> {
    fn collect(directory: &Dir, paths: &mut Vec<PathBuf>) {
        for entry in directory.entries() {
            match entry {
                DirEntry::Dir(inner) => collect(inner, paths),
                DirEntry::File(file) if is_yaml(file.path()) && holds_law(file.contents()) => {}
                DirEntry::File(file) => paths.push(file.path().to_owned()),
            }
        }
    }
    let mut paths = Vec::new();
    collect(&SUITE, &mut paths);
    paths.sort_by_key(|path| path.with_extension(""));
    paths.into_iter().filter(|path| path.starts_with(folder) && is_yaml(path)).map(Origin::BuiltIn).collect()
}

pub fn holds_law(bytes: &[u8]) -> bool {
    Document::parse("", &decode(bytes)).is_ok_and(|document| has_law_keys(&document))
}

pub(super) fn has_law_keys(document: &Document) -> bool {
    let keys: Vec<&str> = document.root().named().into_iter().flatten().map(|(key, _)| key).collect();
    !keys.contains(&"material") && (keys.contains(&"stress") || keys.contains(&"relation"))
}
