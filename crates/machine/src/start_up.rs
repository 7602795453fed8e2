//! Starts the command under a limit on its address space, such as `ulimit -v` sets.

use crate::{MIB, MemoryKind, limits_at_start};

/// The stack size of a worker thread. A thread that waits for part of its run starts another run meanwhile, so the
/// stack frames of several runs nest.
pub const STACK_BYTES: usize = 64 << 20;
/// The size of the allocator's first arena, which is the minimum that it reserves.
pub const FIRST_ARENA: f64 = 128.0 * MIB;
/// The fraction of a limit on the address space that the threads' stacks may use.
const STACK_FRACTION: f64 = 0.25;

/// The number of threads whose stacks leave enough memory for the solve. Returns `None` if one thread per core fits.
pub fn threads_that_fit() -> Option<usize> {
    if std::env::var_os("RAYON_NUM_THREADS").is_some() {
        return None;
    }
    let reserved = limits_at_start().iter().filter(|limit| limit.kind == MemoryKind::Reserved);
    let bytes = reserved.map(|limit| limit.bytes).reduce(f64::min)?;
    let threads = ((STACK_FRACTION * bytes) as usize / STACK_BYTES).max(1);
    (threads < std::thread::available_parallelism().ok()?.get()).then_some(threads)
}

/// Whether `ulimit` bounds the address space, so that an allocation can fail.
pub fn is_address_space_limited() -> bool {
    limits_at_start().iter().any(|limit| limit.kind == MemoryKind::Reserved)
}

/// Restarts the command with allocators that reserve memory in small steps. The function returns only if the restart
/// has already happened, or is not possible.
///
/// Before `main` runs, mimalloc reserves a whole GiB if it can, which may leave no address space for the stacks. The C
/// library reserves 64 MiB for each thread, and uses almost none of it.
pub fn restart_with_small_arenas() {
    #[cfg(unix)]
    {
        use std::os::unix::process::CommandExt;
        const ARENA_VARIABLE: &str = "MIMALLOC_ARENA_RESERVE";
        if std::env::var_os(ARENA_VARIABLE).is_none()
            && let Ok(binary) = std::env::current_exe()
        {
            let mut command = std::process::Command::new(binary);
            command.env(ARENA_VARIABLE, format!("{}MiB", FIRST_ARENA / MIB)).env("MALLOC_ARENA_MAX", "1");
            let _ = command.args(std::env::args_os().skip(1)).exec();
        }
    }
}
