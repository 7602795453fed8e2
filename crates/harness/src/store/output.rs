//! An output folder, in which only files that tipfield wrote are ever replaced or removed.
//!
//! A journal in the folder lists each file with the hash of its content. The journal's line is written before the file,
//! so every file that tipfield wrote is listed, even if the process is killed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tempfile::TempPath;
use tipfield_case::sha256;
use tipfield_input::Diagnostic;

const JOURNAL: &str = ".tipfield-files";
/// The number of attempts to replace a file that is in use. `PAUSE` is the time between them.
const RETRIES: usize = 20;
const PAUSE: Duration = Duration::from_millis(50);

pub fn is_output_folder(folder: &Path) -> bool {
    folder.join(JOURNAL).is_file()
}

pub struct OutputFolder {
    root: PathBuf,
    journal: Mutex<Journal>,
}

#[derive(Default)]
struct Journal {
    /// The hashes that each path has had.
    hashes: BTreeMap<String, BTreeSet<String>>,
    /// The paths that this process wrote, with their latest hash.
    written: BTreeMap<String, String>,
    file: Option<File>,
}

impl Journal {
    fn has(&self, path: &str, hash: &str) -> bool {
        self.hashes.get(path).is_some_and(|hashes| hashes.contains(hash))
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> Diagnostic {
    let help = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            "the disk is full: free some space, then continue with `--resume`"
        }
        ErrorKind::FileTooLarge => "raise the limit on the size of a file (`ulimit -f`), then continue with `--resume`",
        _ => "choose a location that is writable",
    };
    Diagnostic::new(path.display(), format!("cannot be written: {error}")).help(help)
}

pub(super) fn foreign_file_error(path: &Path) -> Diagnostic {
    Diagnostic::new(path.display(), "was not written by tipfield, or has been edited, so it is not replaced")
        .help("move the file, or choose another location for the output")
}

/// Writes a file completely or not at all. A `durable` file is also flushed to disk, so that it survives a power
/// failure.
pub(super) fn write_atomically(path: &Path, bytes: &[u8], durable: bool) -> Result<(), Diagnostic> {
    write_temporary(path, bytes, durable)
        .and_then(|temporary| rename(&temporary, path))
        .map_err(|error| cannot_write(path, &error))
}

/// Writes a durable file completely or not at all, and fails if the file already exists.
pub(super) fn create_atomically(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let temporary = write_temporary(path, bytes, true).map_err(|error| cannot_write(path, &error))?;
    match temporary.persist_noclobber(path) {
        Ok(()) => Ok(()),
        Err(_) if path.exists() => {
            Err(Diagnostic::new(path.display(), "was written by another command while this one was running")
                .help("run this command again"))
        }
        // Some file systems have no rename that refuses to replace a file.
        Err(failure) => rename(&failure.path, path).map_err(|error| cannot_write(path, &error)),
    }
}

/// Writes and closes a temporary file in the folder of `path`.
fn write_temporary(path: &Path, bytes: &[u8], durable: bool) -> io::Result<TempPath> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let create = |path: &Path| File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".tipfield-").suffix(".part").make_in(folder, create)?;
    file.as_file_mut().write_all(bytes)?;
    if durable {
        file.as_file().sync_all()?;
    }
    Ok(file.into_temp_path())
}

/// Renames a file, with retries on Windows. Windows refuses to replace a file during the short time in which a virus
/// scanner or another command reads it.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    for _ in 0..RETRIES {
        match fs::rename(from, to) {
            Err(error) if cfg!(windows) && error.kind() != ErrorKind::NotFound => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
    fs::rename(from, to)
}

impl OutputFolder {
    /// Opens the output folder `root`. Nothing is created until the first file is written.
    pub fn open(root: &Path) -> Result<Self, Diagnostic> {
        if root.exists() && !root.is_dir() {
            return Err(Diagnostic::new(root.display(), "is a file, and `--out` needs a folder"));
        }
        let output = Self { root: root.to_owned(), journal: Mutex::default() };
        output.read_journal();
        Ok(output)
    }

    /// Reads the journal, with the lines that other commands have added. Another command may have replaced the journal,
    /// so its file is opened again.
    pub fn read_journal(&self) {
        let mut journal = self.journal();
        journal.file = None;
        journal.hashes.clear();
        let text = fs::read(self.path(JOURNAL)).unwrap_or_default();
        for (hash, path) in String::from_utf8_lossy(&text).lines().filter_map(|line| line.split_once(' ')) {
            if Path::new(path).components().all(|part| matches!(part, Component::Normal(_))) {
                journal.hashes.entry(path.to_owned()).or_default().insert(hash.to_owned());
            }
        }
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.root.join(relative)
    }

    fn journal(&self) -> MutexGuard<'_, Journal> {
        self.journal.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds the file `relative` to the journal if tipfield wrote it as `former` and then [renamed](Self::rename) it.
    pub fn register_renamed(&self, relative: &str, former: &str) -> Result<(), Diagnostic> {
        let Ok(bytes) = fs::read(self.path(relative)) else { return Ok(()) };
        let hash = short_hash(&bytes);
        if self.journal().has(former, &hash) {
            self.add_to_journal(relative, &hash).map_err(|error| cannot_write(&self.path(relative), &error))?;
        }
        Ok(())
    }

    /// Fails if the file exists and tipfield did not write it, or it has been edited. A damaged JSON file that tipfield
    /// wrote may still be replaced.
    pub fn check_replaceable(&self, relative: &str) -> Result<(), Diagnostic> {
        let path = self.path(relative);
        let Ok(metadata) = path.symlink_metadata() else { return Ok(()) };
        let is_listed = || {
            let Some(hashes) = self.journal().hashes.get(relative).cloned() else { return false };
            let is_damaged =
                |bytes: &[u8]| relative.ends_with(".json") && bytes.first().is_none_or(|first| b"{\0".contains(first));
            fs::read(&path)
                .is_ok_and(|bytes| bytes.is_empty() || is_damaged(&bytes) || hashes.contains(&short_hash(&bytes)))
        };
        // Another shard may have written the file since the journal was read.
        let is_newly_listed = || {
            let line = format!("{} {relative}", short_hash(&fs::read(&path).unwrap_or_default()));
            fs::read_to_string(self.path(JOURNAL)).is_ok_and(|journal| journal.lines().any(|listed| listed == line))
        };
        if metadata.is_file() && (is_listed() || is_newly_listed()) { Ok(()) } else { Err(foreign_file_error(&path)) }
    }

    pub fn write(&self, relative: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
        self.check_replaceable(relative)?;
        let hash = short_hash(bytes);
        self.add_to_journal(relative, &hash).map_err(|error| cannot_write(&self.path(relative), &error))?;
        write_atomically(&self.path(relative), bytes, relative.ends_with(".json"))?;
        self.journal().written.insert(relative.to_owned(), hash);
        Ok(())
    }

    /// Renames a file that tipfield wrote, which needs no disk space. The journal is not updated, because the disk may
    /// be full.
    pub fn rename(&self, from: &str, to: &str) -> Result<(), Diagnostic> {
        self.check_replaceable(from)?;
        self.check_replaceable(to)?;
        rename(&self.path(from), &self.path(to)).map_err(|error| cannot_write(&self.path(from), &error))
    }

    /// Removes a file if it exists, tipfield wrote it, and it has not been edited.
    pub fn remove(&self, relative: &str) -> Result<(), Diagnostic> {
        let path = self.path(relative);
        if self.check_replaceable(relative).is_err() {
            return Ok(());
        }
        match fs::remove_file(&path) {
            Err(error) if error.kind() != ErrorKind::NotFound => Err(cannot_write(&path, &error)),
            _ => Ok(()),
        }
    }

    fn add_to_journal(&self, relative: &str, hash: &str) -> io::Result<()> {
        let journal = &mut *self.journal();
        if journal.has(relative, hash) {
            return Ok(());
        }
        let file = match &mut journal.file {
            Some(file) => file,
            empty => {
                fs::create_dir_all(&self.root)?;
                empty.insert(File::options().create(true).append(true).open(self.path(JOURNAL))?)
            }
        };
        // The line begins with a newline, in case a full disk truncated the previous line.
        file.write_all(format!("\n{hash} {relative}").as_bytes())?;
        journal.hashes.entry(relative.to_owned()).or_default().insert(hash.to_owned());
        Ok(())
    }

    /// Removes the files of an earlier report that are `outdated` and that this process did not write again.
    pub fn remove_outdated(&self, outdated: impl Fn(&str) -> bool) -> Result<(), Diagnostic> {
        let stale: Vec<String> = {
            let journal = self.journal();
            journal
                .hashes
                .keys()
                .filter(|path| !journal.written.contains_key(*path) && outdated(path))
                .cloned()
                .collect()
        };
        for path in &stale {
            self.remove(path)?;
        }
        // On a file system without locks, other commands may have added lines. Reading also closes the journal, which
        // Windows does not replace while it is open.
        self.read_journal();
        let journal = self.journal();
        let mut lines = String::new();
        for (path, hashes) in journal.hashes.iter().filter(|(path, _)| self.path(path).exists()) {
            for hash in hashes.iter().filter(|hash| journal.written.get(path).is_none_or(|latest| latest == *hash)) {
                lines += &format!("{hash} {path}\n");
            }
        }
        write_atomically(&self.path(JOURNAL), lines.as_bytes(), true)
    }
}

fn short_hash(bytes: &[u8]) -> String {
    sha256(bytes)[..16].to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_journal_is_closed_before_it_is_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let output = OutputFolder::open(folder.path()).unwrap();
        output.write("before.txt", b"one").unwrap();
        output.remove_outdated(|_| false).unwrap();
        output.write("after.txt", b"two").unwrap();
        OutputFolder::open(folder.path()).unwrap().check_replaceable("after.txt").unwrap();
    }
}
