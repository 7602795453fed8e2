//! Starting the command under a limit on its address space, as `ulimit -v` sets.

use crate::{Counts, MIB, limits_at_start};

/// A thread that waits for part of its run takes up another run meanwhile, so stacks nest.
pub const STACK_BYTES: usize = 64 << 20;
/// The allocator reserves no less than this.
pub const FIRST_ARENA: f64 = 128.0 * MIB;
/// The share of a limit on reserved memory that the stacks may take.
const FOR_STACKS: f64 = 0.25;

/// A number of threads whose stacks leave room to solve in, if one a core would not.
pub fn threads_that_fit() -> Option<usize> {
    if std::env::var_os("RAYON_NUM_THREADS").is_some() {
        return None;
    }
    let reserved = limits_at_start().iter().filter(|limit| limit.counts == Counts::Reserved);
    let bytes = reserved.map(|limit| limit.bytes).reduce(f64::min)?;
    let threads = ((FOR_STACKS * bytes) as usize / STACK_BYTES).max(1);
    (threads < std::thread::available_parallelism().ok()?.get()).then_some(threads)
}

/// Whether `ulimit` bounds the address space, so that an allocation can fail.
pub fn is_reserving_limited() -> bool {
    limits_at_start().iter().any(|limit| limit.counts == Counts::Reserved)
}

/// Starts the command afresh with allocators that reserve little at a time. It returns if that is done, or cannot be.
///
/// Before `main` runs, mimalloc reserves a whole GiB if it can, which may leave no room for the stacks. The C library
/// reserves 64 MiB for each thread, and uses next to none of it.
pub fn restart_with_small_arenas() {
    #[cfg(unix)]
    {
        use std::os::unix::process::CommandExt;
        const SETTING: &str = "MIMALLOC_ARENA_RESERVE";
        if std::env::var_os(SETTING).is_none()
            && let Ok(binary) = std::env::current_exe()
        {
            let mut command = std::process::Command::new(binary);
            command.env(SETTING, format!("{}MiB", FIRST_ARENA / MIB)).env("MALLOC_ARENA_MAX", "1");
            let _ = command.args(std::env::args_os().skip(1)).exec();
        }
    }
}
