//! The command line.

mod arguments;
mod gathering;
mod new;
mod terminal;

use std::path::PathBuf;
use std::process::ExitCode;

use arguments::{Arguments, Command, FileKind, Part};
use clap::{CommandFactory, Parser};
use gathering::Gathering;
use rayon::prelude::*;
use tipfield_input::Diagnostic;
use tipfield_laws::Law;
use tipfield_report::results::CaseResults;

use crate::case::{Case, Origin, Reader, built_in, find_cases, read_law};
use crate::checks::{faults, law};
use crate::store::{Output, load};
use crate::study::Options;

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    run(Arguments::parse()).unwrap_or_else(|error| {
        terminal::print_aside(&format!("error: {error}\n"));
        ExitCode::from(2)
    })
}

fn run(Arguments { command, shared }: Arguments) -> Result<ExitCode, Diagnostic> {
    let printed = |text: &str| terminal::print(text).map(|()| ExitCode::SUCCESS);
    match command {
        Command::New { name, template } => return printed(&new::new(&name, template)?),
        Command::Schema { kind: FileKind::Case } => return printed(include_str!("../../schema/case.schema.json")),
        Command::Schema { kind: FileKind::Law } => return printed(include_str!("../../schema/law.schema.json")),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tipfield", &mut script);
            return printed(&String::from_utf8_lossy(&script));
        }
        _ => {}
    }
    // A thread that waits for part of its run takes up another run meanwhile, so stacks nest.
    let threads =
        rayon::ThreadPoolBuilder::new().num_threads(shared.threads.map_or(0, usize::from)).stack_size(64 << 20);
    let pool = threads.build().map_err(|error| Diagnostic::new("--threads", error))?;
    let output = (!shared.no_report).then(|| Output::open(&shared.out)).transpose()?;
    pool.install(|| {
        let mut gathering = Gathering::new(&shared, output.as_ref())?;
        match command {
            Command::Verify { only, solving } => {
                verify(&mut gathering, only, &Options { resume: solving.resume, vtu: solving.vtu, shard: None })?
            }
            Command::Run { cases, set, golden, bless, shard, solving } => {
                let options = Options { resume: solving.resume, vtu: solving.vtu, shard };
                gathering.run(read_cases(&cases, &set)?, &options, golden.as_deref().map(|folder| (folder, bless)))?;
            }
            Command::CheckLaw { law, set } => gathering.add(check_law(&law, &set)?)?,
            Command::Report { folders } => {
                load(&folders)?.into_iter().try_for_each(|results| gathering.add(results))?
            }
            Command::New { .. } | Command::Schema { .. } | Command::Completions { .. } => {}
        }
        gathering.finish()
    })
}

/// Every case is read before any is solved, so that a mistake in the last does not wait for the first.
fn read_cases(paths: &[PathBuf], overrides: &[(String, f64)]) -> Result<Vec<Case>, Diagnostic> {
    if let Some(index) =
        (1..overrides.len()).find(|&index| overrides[..index].iter().any(|earlier| earlier.0 == overrides[index].0))
    {
        return Err(Diagnostic::new("--set", format!("`{}` is given twice", overrides[index].0))
            .help("list several values under `sweep:`"));
    }
    let origins: Vec<Vec<Origin>> = paths.iter().map(|path| find_cases(path)).collect::<Result<_, _>>()?;
    read_all(&origins.concat(), overrides)
}

fn read_all(origins: &[Origin], overrides: &[(String, f64)]) -> Result<Vec<Case>, Diagnostic> {
    origins.par_iter().map(|origin| Case::read(origin, overrides)).collect::<Vec<_>>().into_iter().collect()
}

fn check_law(name: &str, parameters: &[(String, f64)]) -> Result<CaseResults, Diagnostic> {
    let mut reader = Reader::default();
    let law =
        read_law(name, &Origin::Disk(name.into()), &mut reader).map_err(|cause| Diagnostic::new("check-law", cause))?;
    law::check_law(&law, parameters, name, reader.inputs)
}

fn verify(gathering: &mut Gathering, only: Option<Part>, options: &Options) -> Result<(), Diagnostic> {
    let includes = |part: Part| only.is_none_or(|only| only == part);
    let parts = [(Part::Paper, "paper"), (Part::Benchmarks, "benchmarks"), (Part::Verification, "verification")];
    let origins: Vec<Origin> =
        parts.iter().filter(|(part, _)| includes(*part)).flat_map(|(_, folder)| built_in(folder)).collect();
    gathering.run(read_all(&origins, &[])?, options, None)?;
    if includes(Part::Verification) {
        gathering.add(faults::check_faults(&read_all(&built_in("verification/faults"), &[])?)?)?;
    }
    for name in Law::shipped_names().filter(|_| includes(Part::Laws)) {
        // A law that a user generated need not state values to check it at.
        let law = Law::shipped(name).map_err(|error| Diagnostic::new(name, error))?;
        match law.definition().parameters.iter().find(|parameter| parameter.example.or(parameter.default).is_none()) {
            Some(parameter) => terminal::print_aside(&format!(
                "the law `{name}` is not checked: `{}` has no `example`\n",
                parameter.name
            )),
            None => gathering.add(check_law(name, &[])?)?,
        }
    }
    Ok(())
}
