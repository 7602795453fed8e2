//! The provenance of a result: the version, the build, the machine and the command that produced it.

use std::sync::LazyLock;

use tipfield_case::paths::{flag_and_value, shortened};
use tipfield_machine::{BUILD, MACHINE};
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
