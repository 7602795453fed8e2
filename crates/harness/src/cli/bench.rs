//! `tipfield bench`: timing cases, and comparing them with their baselines or storing those.

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use tipfield_case::{Case, Origin};
use tipfield_input::Diagnostic;
use tipfield_results::{CaseResults, Check, CheckKind, Plan};

use super::arguments::BenchOptions;
use super::session::Session;
use super::terminal;
use crate::checks;
use crate::store::Baseline;
use crate::timing::{Timed, time_case};

/// Times each case in turn. `sources` are the files from which the cases were read.
pub fn bench(
    session: &mut Session,
    cases: Vec<Case>,
    sources: &[PathBuf],
    options: &BenchOptions,
) -> Result<(), Diagnostic> {
    let bar = terminal::progress("cases");
    bar.set_length(cases.len() as u64);
    for (Case { name, plan, .. }, source) in cases.into_iter().zip(sources) {
        let Plan { description, source: file, lineage, group, inputs, .. } = plan;
        let plan = Plan { description, source: file, lineage, group, inputs, ..Plan::default() };
        let mut results = checks::results_from_checks(&format!("bench-{name}"), plan, Vec::new());
        if let Err(error) = measure(&name, source, options, &bar, &mut results) {
            results.mark_error(&error.to_string());
        }
        session.add(results)?;
        bar.inc(1);
    }
    bar.finish_and_clear();
    Ok(())
}

fn measure(
    name: &str,
    source: &Path,
    options: &BenchOptions,
    bar: &ProgressBar,
    results: &mut CaseResults,
) -> Result<(), Diagnostic> {
    let baseline = options.baseline.as_ref().map(|folder| Baseline::open(folder, name, source)).transpose()?;
    let stored = baseline.as_ref().and_then(|baseline| baseline.speed.as_ref()).filter(|_| !options.bless);
    let Timed { results: solved, speed } = time_case(&Origin::Disk(source.to_owned()), &options.set, stored, bar)?;
    if let Some(error) = &solved.error {
        results.mark_error(error);
        return Ok(());
    }
    // The time of a wrong result means nothing, so the case's own checks count too.
    for check in solved.checks.into_iter().filter(|check| !check.passed || check.kind == CheckKind::Solve) {
        checks::add(results, Check { run: None, ..check });
    }
    let Some(speed) = speed else { return Ok(()) };
    speed.add_to(results, stored);
    match &baseline {
        Some(baseline) if options.bless => {
            baseline.write(&speed)?;
            bar.suspend(|| terminal::print_stderr(&format!("blessed {}\n", baseline.path.display())));
        }
        Some(Baseline { speed: None, path, .. }) => {
            let detail = format!("{} does not exist: run the command with `--bless` to write it", path.display());
            checks::add(results, Check::new(CheckKind::Speed, "baseline", false, detail));
        }
        _ => {}
    }
    Ok(())
}
