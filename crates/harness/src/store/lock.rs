//! File locks between commands. The operating system releases them when a process ends, even if it is killed.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Exclusive,
    /// Access at the same time as other processes that have shared access.
    Shared,
}

/// A file lock, which is held until it is dropped. Its empty file is never removed, because a second process could
/// otherwise lock a file that the first has just removed.
pub struct Lock(File);

impl Lock {
    /// Takes the lock without waiting. Returns `None` if another process holds a conflicting lock.
    pub fn try_take(path: &Path, access: Access) -> io::Result<Option<Self>> {
        let lock = Self::open(path)?;
        match if access == Access::Shared { lock.0.try_lock_shared() } else { lock.0.try_lock() } {
            Ok(()) => Ok(Some(lock)),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    /// Takes the lock, and waits while another process holds a conflicting lock.
    pub fn take(path: &Path, access: Access) -> io::Result<Self> {
        let lock = Self::open(path)?;
        if access == Access::Shared { lock.0.lock_shared() } else { lock.0.lock() }?;
        Ok(lock)
    }

    /// Opens the lock file for writing, because NFS can lock a file only then. If that fails, as it does for another
    /// user's file, the file is opened for reading, which is enough on other file systems.
    fn open(path: &Path) -> io::Result<Self> {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let for_writing = File::options().read(true).write(true).create(true).truncate(false).open(path);
        for_writing.or_else(|error| File::open(path).map_err(|_| error)).map(Self)
    }
}
