//! Where cases come from: the disk, or the suite that is built into the binary.

use std::path::{Path, PathBuf};

use include_dir::Dir;
use tipfield_input::limits::TEXT_BYTES;
use tipfield_input::{Diagnostic, Document, decode, read_bytes};
use tipfield_results::{Input, Plan};

use super::digest::sha256;
use super::paths;

/// A case file.
#[derive(Clone, Debug)]
pub enum Origin {
    /// A path on disk.
    Disk(PathBuf),
    /// A path within the folder `cases/`, which the binary holds as `suite`.
    BuiltIn { suite: &'static Dir<'static>, path: PathBuf },
}

impl Origin {
    pub fn path(&self) -> &Path {
        let (Self::Disk(path) | Self::BuiltIn { path, .. }) = self;
        path
    }

    /// The name of the file, less its extension.
    pub fn stem(&self) -> String {
        self.path().file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The part of the built-in suite that it belongs to, if any.
    fn group(&self) -> String {
        match self {
            Self::Disk(_) => String::new(),
            Self::BuiltIn { path, .. } => path.iter().next().unwrap_or_default().to_string_lossy().into_owned(),
        }
    }

    /// A file that this one names.
    pub fn beside(&self, name: &str) -> Self {
        let path = self.path().parent().unwrap_or(Path::new("")).join(name);
        match *self {
            Self::Disk(_) => Self::Disk(path),
            Self::BuiltIn { suite, .. } => Self::BuiltIn { suite, path },
        }
    }

    pub fn read(&self, limit: u64) -> Result<Vec<u8>, Diagnostic> {
        match self {
            Self::Disk(path) => read_bytes(path, limit),
            Self::BuiltIn { suite, path } => suite
                .get_file(path)
                .map(|file| file.contents().to_vec())
                .ok_or_else(|| Diagnostic::new(self, "is not built in")),
        }
    }

    /// Its name, wherever the command is run from, and even once the file is gone.
    pub fn identity(&self) -> String {
        match self {
            Self::Disk(path) => paths::identity(path).display().to_string(),
            Self::BuiltIn { .. } => self.to_string(),
        }
    }

    /// A plan that says only where it comes from.
    pub fn plan(&self) -> Plan {
        match self {
            Self::Disk(path) => paths::plan_from(path),
            Self::BuiltIn { .. } => Plan { source: self.to_string(), group: self.group(), ..Plan::default() },
        }
    }

    /// The name of a case that could not be read, as far as it can be told.
    pub fn likely_name(&self) -> String {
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

pub fn holds_law(bytes: &[u8]) -> bool {
    Document::parse("", &decode(bytes)).is_ok_and(|document| has_law_keys(&document))
}

pub(crate) fn has_law_keys(document: &Document) -> bool {
    let keys: Vec<&str> = document.root().named().into_iter().flatten().map(|(key, _)| key).collect();
    !keys.contains(&"material") && (keys.contains(&"stress") || keys.contains(&"relation"))
}
