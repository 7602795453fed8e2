//! The commands that produce results.

use std::path::{Path, PathBuf};
use std::time::Instant;

use rayon::prelude::*;
use tipfield_case::{Case, InputRecorder, Origin, ParameterOverride, paths, read_named_law};
use tipfield_input::Diagnostic;
use tipfield_laws::Law;
use tipfield_results::{CaseResults, Plan};
use tipfield_survey::Extent;

use super::arguments::{BenchOptions, Command, DEFAULT_DIFF_OUT, GlobalOptions, SuitePart, check_distinct};
use super::session::{Golden, GoldenOptions, Session};
use super::{bench, fit, terminal, usage_error};
use crate::checks::other_code::{self, Checked};
use crate::checks::{self, diff, faults, law, survey};
use crate::schedule::Options;
use crate::store::{LoadError, find_cases, load};
use crate::suite::built_in;

/// The files, folders and laws whose results a command will replace, as `plan.source` names them.
pub fn sources(command: &Command) -> Vec<String> {
    match command {
        Command::Run { cases, .. } | Command::Bench(BenchOptions { cases, .. }) => {
            cases.iter().map(|path| Origin::Disk(path.clone()).canonical_name()).collect()
        }
        Command::CheckSolution { case, .. } => vec![Origin::Disk(case.clone()).canonical_name()],
        Command::CheckLaw { law, .. } => vec![law.clone()],
        Command::Fit(options) => vec![fit::source(options)],
        Command::Verify { only, .. } => {
            let mut sources: Vec<String> = suite(*only).iter().map(Origin::canonical_name).collect();
            if SuitePart::Verification.is_selected_by(*only) || *only == Some(SuitePart::Survey) {
                // The seeded faults and the survey have no source.
                sources.push(String::new());
            }
            if SuitePart::Laws.is_selected_by(*only) {
                sources.extend(Law::shipped_names().map(str::to_owned));
            }
            sources
        }
        _ => Vec::new(),
    }
}

pub fn execute(command: &Command, session: &mut Session) -> Result<(), Diagnostic> {
    if let Command::Verify { solve_options, .. } | Command::Run { solve_options, .. } = command
        && solve_options.no_memory_check
    {
        tipfield_machine::disable_check();
    }
    match command {
        Command::Verify { only, solve_options } => {
            verify(session, *only, &Options { resume: solve_options.resume, vtu: solve_options.vtu, shard: None })
        }
        Command::Run { cases, set, golden, bless, shard, solve_options } => {
            let Some(ReadCases { cases, sources }) = read_cases(session, cases, set)? else { return Ok(()) };
            let options = Options { resume: solve_options.resume, vtu: solve_options.vtu, shard: *shard };
            let golden = golden.as_deref().map(|folder| GoldenOptions { folder, bless: *bless, sources });
            session.run(cases, &options, golden.map_or(Golden::Nothing, Golden::Folder))
        }
        Command::Bench(options) => {
            let Some(ReadCases { cases, sources }) = read_cases(session, &options.cases, &options.set)? else {
                return Ok(());
            };
            bench::bench(session, cases, &sources, options)
        }
        Command::CheckLaw { law, set } => match check_law(law, set) {
            Ok(results) => session.add(results),
            Err(error) => {
                session.avoid_creating_default_folder();
                let stem = Path::new(law).file_stem().unwrap_or_default().to_string_lossy();
                session.add_input_error(&format!("law-{stem}"), law, &error)
            }
        },
        Command::CheckSolution { case, files, field, set } => check_solution(session, case, files, field, set),
        Command::Fit(options) => {
            let results = timed(|| fit::fit(options)).unwrap_or_else(|error| {
                session.avoid_creating_default_folder();
                fit::error_results(options, &error)
            });
            session.add(results)
        }
        Command::Report { folders } => report(session, folders),
        Command::Diff { first, second, tolerance } => {
            let compared = diff::compare(&stored_results(first)?, &stored_results(second)?, *tolerance);
            compared.into_iter().try_for_each(|results| session.add(results))
        }
        Command::Export { .. } | Command::New { .. } | Command::Schema { .. } | Command::Completions { .. } => Ok(()),
    }
}

struct ReadCases {
    cases: Vec<Case>,
    /// The file from which each case was read.
    sources: Vec<PathBuf>,
}

/// Reads all cases before any is solved, so that an error in the last case is reported at once. If any case cannot be
/// read, its error is added to `session`, and no case is returned.
fn read_cases(
    session: &mut Session,
    paths: &[PathBuf],
    overrides: &[ParameterOverride],
) -> Result<Option<ReadCases>, Diagnostic> {
    check_distinct(overrides)?;
    let mut origins = Vec::new();
    let mut unreadable = Vec::new();
    for path in paths {
        match find_cases(path) {
            Ok(found) => origins.extend(found),
            Err(error) => unreadable.push((Origin::Disk(path.clone()), error)),
        }
    }
    let outcomes: Vec<_> = origins.par_iter().map(|origin| Case::read(origin, overrides)).collect();
    let sources = origins.iter().map(|origin| origin.path().to_owned()).collect();
    let mut cases = Vec::new();
    for (origin, outcome) in origins.into_iter().zip(outcomes) {
        match outcome {
            Ok(case) => cases.push(case),
            Err(error) => unreadable.push((origin, error)),
        }
    }
    if cases.is_empty() {
        session.avoid_creating_default_folder();
    }
    for (origin, error) in &unreadable {
        session.add_input_error(&origin.likely_name(), &origin.canonical_name(), error)?;
    }
    Ok(unreadable.is_empty().then_some(ReadCases { cases, sources }))
}

fn check_law(name: &str, parameters: &[ParameterOverride]) -> Result<CaseResults, Diagnostic> {
    let mut reader = InputRecorder::default();
    let law = read_named_law(name, &mut reader).map_err(|cause| Diagnostic::new("check-law", cause))?;
    let mut results = timed(|| law::check_law(&law, parameters, name, reader.inputs))?;
    if !law.is_generated() {
        let Plan { source, lineage, .. } = paths::plan_from(Path::new(name));
        results.plan = Plan { source, lineage, ..results.plan };
    }
    Ok(results)
}

fn check_solution(
    session: &mut Session,
    case: &Path,
    files: &[PathBuf],
    field: &str,
    overrides: &[ParameterOverride],
) -> Result<(), Diagnostic> {
    check_distinct(overrides)?;
    let origin = Origin::Disk(case.to_owned());
    let case = Case::read(&origin, overrides);
    let name = other_code::results_name(&case.as_ref().map_or_else(|_| origin.likely_name(), |case| case.name.clone()));
    match case.and_then(|case| other_code::check_files(case, files, field)) {
        Ok(Checked { plan, runs }) => session.add_runs(&name, &plan, runs),
        Err(error) => {
            session.avoid_creating_default_folder();
            let mut results = checks::results_from_checks(&name, paths::plan_from(origin.path()), Vec::new());
            results.mark_error(&error.to_string());
            session.add(results)
        }
    }
}

/// Runs a study and records its elapsed time. A study has no runs, which otherwise hold the timings.
fn timed(study: impl FnOnce() -> Result<CaseResults, Diagnostic>) -> Result<CaseResults, Diagnostic> {
    let began = Instant::now();
    let mut results = study()?;
    results.provenance.seconds = Some(began.elapsed().as_secs_f64());
    Ok(results)
}

/// The built-in cases of one part of the suite, or of all parts.
fn suite(only: Option<SuitePart>) -> Vec<Origin> {
    let parts =
        [(SuitePart::Paper, "paper"), (SuitePart::Benchmarks, "benchmarks"), (SuitePart::Verification, "verification")];
    parts.iter().filter(|(part, _)| part.is_selected_by(only)).flat_map(|(_, folder)| built_in(folder)).collect()
}

fn read_built_in(origins: &[Origin]) -> Result<Vec<Case>, Diagnostic> {
    origins.par_iter().map(|origin| Case::read(origin, &[])).collect()
}

fn verify(session: &mut Session, only: Option<SuitePart>, options: &Options) -> Result<(), Diagnostic> {
    session.run(read_built_in(&suite(only))?, options, Golden::BuiltIn)?;
    if SuitePart::Verification.is_selected_by(only) {
        let cases = read_built_in(&built_in("verification/faults"))?;
        session.add(timed(|| faults::check_faults(&cases))?)?;
        session.add(timed(|| survey::check_estimates(Extent::Quick))?)?;
    } else if only == Some(SuitePart::Survey) {
        session.add(timed(|| survey::check_estimates(Extent::Whole))?)?;
    }
    if !SuitePart::Laws.is_selected_by(only) {
        return Ok(());
    }
    for name in Law::shipped_names() {
        // A law that a user generated may have no parameter values at which to check it.
        let law = Law::shipped(name).map_err(|error| Diagnostic::new(name, error))?;
        match law.definition().parameters.iter().find(|parameter| parameter.example.or(parameter.default).is_none()) {
            Some(parameter) => terminal::print_stderr(&format!(
                "the law `{name}` is not checked, because its parameter `{}` has no `example`\n",
                parameter.name
            )),
            None => session.add(check_law(name, &[])?)?,
        }
    }
    Ok(())
}

fn report(session: &mut Session, folders: &[PathBuf]) -> Result<(), Diagnostic> {
    match load(folders) {
        Ok(cases) => cases.into_iter().try_for_each(|stored| session.add_stored(stored)),
        Err(LoadError { folder, error }) => {
            if let Some(shard) = folder {
                session.invalidate_merged_from(&shard);
            }
            Err(error)
        }
    }
}

/// Chooses the output folder of `diff`, and rejects one that overlaps the folders to be compared.
pub fn prepare_diff(folders: [&PathBuf; 2], global: &mut GlobalOptions) -> Result<(), Diagnostic> {
    // The individual checks list the changes, so `diff` always prints them.
    global.verbose = true;
    if usage_error::value_of(&Vec::from_iter(std::env::args_os()), "--out").is_none() {
        global.out = DEFAULT_DIFF_OUT.into();
    }
    let out = paths::canonical(&global.out);
    let overlaps = |folder: &&PathBuf| {
        let folder = paths::canonical(folder);
        out.starts_with(&folder) || folder.parent() == Some(&out) && folder.join("results.json").exists()
    };
    match folders.into_iter().find(overlaps).filter(|_| !global.no_report) {
        Some(folder) => Err(Diagnostic::new(
            global.out.display(),
            format!("cannot hold the comparison, because it would be mixed with the results in {}", folder.display()),
        )
        .help("give another folder with `--out`")),
        None => Ok(()),
    }
}

fn stored_results(folder: &Path) -> Result<Vec<CaseResults>, Diagnostic> {
    let stored = load(&[folder.to_owned()]).map_err(|unreadable| unreadable.error)?;
    Ok(stored.into_iter().map(|stored| stored.results).collect())
}
