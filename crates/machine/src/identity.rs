//! The identity of the machine and of the running binary, for the provenance of results.

use std::env::consts::{ARCH, OS};
use std::fs::File;
use std::hash::Hasher;
use std::io::{self, Read};
use std::sync::LazyLock;

use rustc_hash::FxHasher;

/// The processor, the number of cores, the operating system and the architecture.
pub static MACHINE: LazyLock<String> = LazyLock::new(|| {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!(
        "{}{cores} cores, {OS} on {ARCH}",
        model.map(|(_, model)| format!("{}, ", model.trim())).unwrap_or_default()
    )
});

/// The identifier of this build, which is a hash of the binary. Only the binary covers the sources, the generated laws,
/// the dependencies and the compiler, however it was built or installed. If the binary cannot be read, the identifier
/// is random, so that its run records are never reused.
pub static BUILD: LazyLock<String> =
    LazyLock::new(|| format!("{:016x}", hash_of_binary().unwrap_or_else(|_| fastrand::u64(..))));

/// A hash of the running binary. It only has to detect accidental differences, so it is fast and not cryptographic.
fn hash_of_binary() -> io::Result<u64> {
    const BLOCK_BYTES: u64 = 1 << 16;
    // This link points to the running binary even after a new one has been installed over it.
    let binary = File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))?;
    let mut hasher = FxHasher::default();
    let mut block = Vec::with_capacity(BLOCK_BYTES as usize);
    while (&binary).take(BLOCK_BYTES).read_to_end(&mut block)? > 0 {
        hasher.write(&block);
        block.clear();
    }
    Ok(hasher.finish())
}
