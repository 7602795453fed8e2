//! The locks that a command holds on its output folder.
//!
//! A command has exclusive access to the folder, and any other command waits. Shards have shared access and solve in
//! parallel, but only one at a time holds the write lock, to claim the folders of its cases or to write its report.

use std::io;
use std::path::{Path, PathBuf};

use super::terminal;
use crate::store::{Access, Lock, is_output_folder};

const FOLDER_LOCK: &str = ".tipfield-lock";
const WRITE_LOCK: &str = ".tipfield-turn";

pub struct OutputLock {
    folder: PathBuf,
    access: Access,
    /// Whether the folder lock has been requested. `folder_lock` is still `None` if the file system does not support
    /// locks.
    was_requested: bool,
    folder_lock: Option<Lock>,
    write_lock: Option<Lock>,
}

impl OutputLock {
    /// Creates the lock without acquiring it, because acquiring it creates the folder.
    pub fn new(folder: &Path, access: Access) -> Self {
        Self { folder: folder.to_owned(), access, was_requested: false, folder_lock: None, write_lock: None }
    }

    pub fn is_shared(&self) -> bool {
        self.access == Access::Shared
    }

    /// Whether any command has written to the folder, or is about to.
    pub fn is_folder_in_use(&self) -> bool {
        is_output_folder(&self.folder) || self.folder.join(FOLDER_LOCK).exists()
    }

    /// Acquires the folder lock if that needs no waiting. Returns whether the command may continue.
    pub fn try_acquire(&mut self) -> bool {
        if !self.was_requested {
            match Lock::try_take(&self.folder.join(FOLDER_LOCK), self.access).transpose() {
                Some(outcome) => self.set_folder_lock(outcome),
                None => return false,
            }
        }
        true
    }

    /// Waits until the command may write. Returns whether other commands may have written since this one last held the
    /// lock.
    pub fn acquire(&mut self) -> bool {
        let is_first = !self.was_requested;
        if !self.try_acquire() {
            let folder = self.folder.display();
            terminal::print_stderr(&format!("waiting for another tipfield command that writes to {folder}\n"));
            self.set_folder_lock(Lock::take(&self.folder.join(FOLDER_LOCK), self.access));
        }
        let needs_write_lock = self.is_shared() && self.folder_lock.is_some() && self.write_lock.is_none();
        if needs_write_lock {
            self.write_lock = self.lock_or_warn(Lock::take(&self.folder.join(WRITE_LOCK), Access::Exclusive));
        }
        is_first || needs_write_lock
    }

    /// Releases the write lock, so that the other shards can write.
    pub fn release_write_lock(&mut self) {
        self.write_lock = None;
    }

    fn set_folder_lock(&mut self, outcome: io::Result<Lock>) {
        self.was_requested = true;
        self.folder_lock = self.lock_or_warn(outcome);
    }

    /// Turns a failure to lock into a warning. Some cluster file systems have no locks, and must still be usable.
    fn lock_or_warn(&self, outcome: io::Result<Lock>) -> Option<Lock> {
        let warn = |error: &io::Error| {
            terminal::print_stderr(&format!(
                "warning: {} cannot be locked ({error}), so make sure that no other command writes there \
                 at the same time\n",
                self.folder.display()
            ));
        };
        outcome.inspect_err(warn).ok()
    }
}
