//! The record of what produced a result.

use std::env::consts::{ARCH, OS};
use std::sync::LazyLock;

use tipfield_report::results::Provenance;

static MACHINE: LazyLock<String> = LazyLock::new(|| {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!(
        "{}{cores} cores, {OS} on {ARCH}",
        model.map(|(_, model)| format!("{}, ", model.trim())).unwrap_or_default()
    )
});

pub fn provenance() -> Provenance {
    let quote = |word: String| match word.chars().all(|c| c.is_alphanumeric() || "-_./=+".contains(c)) {
        true => word,
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    let arguments = std::env::args_os().skip(1).map(|word| quote(word.to_string_lossy().into_owned()));
    Provenance {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        machine: MACHINE.clone(),
        threads: rayon::current_num_threads(),
        command: ["tipfield".to_owned()].into_iter().chain(arguments).collect::<Vec<_>>().join(" "),
    }
}
