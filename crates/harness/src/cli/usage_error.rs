//! Handling a command line that cannot be parsed. The results that the command would have replaced are still
//! invalidated, so that an earlier pass does not appear to be current.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use tipfield_case::Origin;
use tipfield_input::Diagnostic;

use super::arguments::{DEFAULT_OUT, GlobalOptions};
use super::session::Session;
use crate::store::{Access, OutputFolder};

pub fn invalidate_previous_results(error: &clap::Error) {
    let words: Vec<OsString> = std::env::args_os().skip(1).collect();
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    let reads_sources = ["run", "bench", "check-law", "check-solution", "fit"].into_iter().any(has);
    let produces_results = reads_sources || has("verify") || has("report");
    // A command with no arguments only prints its usage.
    if !produces_results || words.len() == 1 || words[0] == "diff" {
        return;
    }
    let global = GlobalOptions {
        out: value_of(&words, "--out").unwrap_or_else(|| DEFAULT_OUT.into()),
        no_report: has("--no-report"),
        junit: value_of(&words, "--junit"),
        ..GlobalOptions::default()
    };
    let mut sources = Vec::new();
    for pair in words.windows(2).filter(|_| reads_sources) {
        // A folder after a flag is that flag's value.
        let path = Path::new(&pair[1]);
        if !(path.is_dir() && pair[0].as_encoded_bytes().starts_with(b"-")) {
            sources.push(Origin::Disk(path.to_owned()).canonical_name());
        }
    }
    let output = OutputFolder::open(&global.out).ok().filter(|_| !global.no_report);
    let mut session = Session::new(&global, output.as_ref(), Access::Exclusive);
    session.skip_output_if_locked();
    // Only the usage error is reported, so any error here is ignored.
    let _ = session.begin(&sources);
    let message = error.to_string();
    let cause = message.lines().next().unwrap_or_default().trim_start_matches("error: ");
    session.record_fatal_error(&Diagnostic::new("the command line", cause));
}

/// The value in `FLAG VALUE` or `FLAG=VALUE`.
pub fn value_of(words: &[OsString], flag: &str) -> Option<PathBuf> {
    for (position, word) in words.iter().enumerate() {
        if word == flag {
            return words
                .get(position + 1)
                .filter(|next| !next.as_encoded_bytes().starts_with(b"-"))
                .map(PathBuf::from);
        }
        if let Some(value) = word.to_str().and_then(|word| word.strip_prefix(flag)?.strip_prefix('=')) {
            return Some(value.into());
        }
    }
    None
}
