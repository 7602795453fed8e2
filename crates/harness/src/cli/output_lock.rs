//! A command's hold on its output folder.
//!
//! A command has the folder to itself, and any other waits. Shards share it and solve side by side, but they take turns
//! to claim the folders of their cases and to write their reports.

use std::io;
use std::path::{Path, PathBuf};

use super::terminal;
use crate::store::{Access, Lock, is_output};

const FOLDER_LOCK: &str = ".tipfield-lock";
const TURN_LOCK: &str = ".tipfield-turn";

pub struct Tenancy {
    folder: PathBuf,
    access: Access,
    /// Whether the folder has been asked for. It has no lock even so where the file system has none to give.
    has_begun: bool,
    lock: Option<Lock>,
    turn: Option<Lock>,
}

impl Tenancy {
    /// It locks nothing yet, since that creates the folder.
    pub fn new(folder: &Path, access: Access) -> Self {
        Self { folder: folder.to_owned(), access, has_begun: false, lock: None, turn: None }
    }

    pub fn is_shared(&self) -> bool {
        self.access == Access::Shared
    }

    /// Whether any command has written to the folder, or is about to.
    pub fn is_folder_in_use(&self) -> bool {
        is_output(&self.folder) || self.folder.join(FOLDER_LOCK).exists()
    }

    /// Takes the folder if that needs no waiting. Returns whether the command may go on.
    pub fn try_begin(&mut self) -> bool {
        if !self.has_begun {
            match Lock::try_take(&self.folder.join(FOLDER_LOCK), self.access).transpose() {
                Some(outcome) => self.begin_with(outcome),
                None => return false,
            }
        }
        true
    }

    /// Waits until the command may write. Returns whether others may have written since it last could.
    pub fn enter(&mut self) -> bool {
        let is_first = !self.has_begun;
        if !self.try_begin() {
            let folder = self.folder.display();
            terminal::print_aside(&format!("waiting for another tipfield command that writes to {folder}\n"));
            self.begin_with(Lock::take(&self.folder.join(FOLDER_LOCK), self.access));
        }
        let needs_turn = self.is_shared() && self.lock.is_some() && self.turn.is_none();
        if needs_turn {
            self.turn = self.or_warning(Lock::take(&self.folder.join(TURN_LOCK), Access::Exclusive));
        }
        is_first || needs_turn
    }

    /// Lets the other shards write.
    pub fn end_turn(&mut self) {
        self.turn = None;
    }

    fn begin_with(&mut self, outcome: io::Result<Lock>) {
        self.has_begun = true;
        self.lock = self.or_warning(outcome);
    }

    /// Some file systems of clusters have no locks, and must still be usable.
    fn or_warning(&self, outcome: io::Result<Lock>) -> Option<Lock> {
        let warn = |error: &io::Error| {
            terminal::print_aside(&format!(
                "warning: {} cannot be locked ({error}), so make sure that no other command writes there meanwhile\n",
                self.folder.display()
            ));
        };
        outcome.inspect_err(warn).ok()
    }
}
