//! The provenance of a result: the version, the build, the machine and the command that produced it.

use std::env::consts::{ARCH, OS};
use std::fs::File;
use std::hash::Hasher;
use std::io::{self, Read};
use std::sync::LazyLock;

use rustc_hash::FxHasher;
use tipfield_case::paths::{flag_and_value, shortened};
use tipfield_results::Provenance;

/// One part of a sweep, as `--shard K/N` selects it: every `count`-th run, starting at run `number` (counted from 1).
#[derive(Clone, Copy)]
pub struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    /// Parses a shard from the text `K/N`.
    pub fn parse(text: &str) -> Option<Self> {
        let (number, count) = text.split_once('/')?;
        let shard = Self { number: number.parse().ok()?, count: count.parse().ok()? };
        (1..=shard.count).contains(&shard.number).then_some(shard)
    }

    /// The shard in the recorded command line. Results that ended in an error record their shard nowhere else.
    pub fn of(provenance: &Provenance) -> Option<Self> {
        Self::parse(provenance.command.split([' ', '=']).skip_while(|word| *word != "--shard").nth(1)?)
    }
}

static MACHINE: LazyLock<String> = LazyLock::new(|| {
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
static BUILD: LazyLock<String> =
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

/// Hashes the binary on an idle thread, before the first result needs the hash.
pub fn prepare() {
    rayon::spawn(|| {
        LazyLock::force(&BUILD);
    });
}

pub fn provenance() -> Provenance {
    let arguments = std::env::args_os().skip(1).map(|word| {
        let word = word.to_string_lossy();
        let (flag, value) = flag_and_value(&word);
        quoted(&(flag.to_owned() + &shortened(value)))
    });
    Provenance {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        build: Some(BUILD.clone()),
        machine: MACHINE.clone(),
        threads: rayon::current_num_threads(),
        command: ["tipfield".to_owned()].into_iter().chain(arguments).collect::<Vec<_>>().join(" "),
        seconds: None,
    }
}

/// A command-line argument, quoted if a shell would need quotes.
fn quoted(word: &str) -> String {
    if word.chars().all(|c| c.is_alphanumeric() || "-_./=+…".contains(c)) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
