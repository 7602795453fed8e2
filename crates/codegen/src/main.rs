//! `cargo codegen`: brings the committed kernels up to date with the law files.

mod rustfmt;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use tipfield_codegen::{catalogue_source, kernel_source, module_name};
use tipfield_formula::LawDefinition;
use tipfield_input::{decode, limits, read_bytes};

use crate::rustfmt::Rustfmt;

type Fallible<T> = Result<T, Box<dyn Error>>;

/// Generates a Rust kernel for each law in crates/laws/files.
///
/// It uses Symbolica, which is not open source. Its licence is free for personal, non-professional use. Work at an
/// educational or research institute needs a professional non-commercial licence, and commercial use a commercial one.
/// Without a key it runs in a restricted mode, for non-commercial use, on one core of a machine.
#[derive(Parser)]
#[command(name = "cargo codegen")]
struct Arguments {
    /// Law files to copy among the shipped laws first
    #[arg(conflicts_with = "check")]
    laws: Vec<PathBuf>,
    /// Write nothing, and fail if a committed kernel is stale
    #[arg(long)]
    check: bool,
}

fn main() -> ExitCode {
    run(&Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run(arguments: &Arguments) -> Fallible<ExitCode> {
    let laws = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("laws");
    let files = laws.join("files");
    let generated = laws.join("src/generated");
    for path in &arguments.laws {
        add_to_shipped(path, &files)?;
    }

    let mut sources = Vec::new();
    let stems = stems_in(&files, "yaml")?;
    // All formatters start now, because no process may start after Symbolica is first used.
    let formatters: Vec<Rustfmt> = stems.iter().map(|_| Rustfmt::start(&laws)).collect::<Result<_, _>>()?;
    for (stem, rustfmt) in stems.iter().zip(formatters) {
        let name = format!("{}.rs", module_name(stem));
        if sources.iter().any(|(taken, _)| *taken == name) {
            return Err(format!("two law files would both be generated into {name}: rename one").into());
        }
        let law = read_law(&files.join(format!("{stem}.yaml")))?;
        sources.push((name, rustfmt.format(&kernel_source(&law, stem)?)?));
    }
    sources.push(("mod.rs".to_owned(), catalogue_source(&stems)));

    let mut stale = false;
    for orphan in
        stems_in(&generated, "rs")?.iter().filter(|stem| sources.iter().all(|(name, _)| *name != format!("{stem}.rs")))
    {
        eprintln!("{orphan}.rs has no law file: delete it");
        stale = true;
    }
    for (name, source) in sources {
        let path = generated.join(&name);
        if fs::read(&path).is_ok_and(|committed| decode(&committed) == source) {
            continue;
        }
        if arguments.check {
            eprintln!("{name} is stale: run `cargo codegen`");
            stale = true;
        } else {
            fs::write(&path, source)?;
            eprintln!("wrote {name}");
        }
    }
    Ok(ExitCode::from(u8::from(stale)))
}

fn read_law(path: &Path) -> Fallible<LawDefinition> {
    Ok(LawDefinition::parse(&path.to_string_lossy(), &decode(&read_bytes(path, limits::TEXT_BYTES)?))?)
}

/// Copies a user's law file into the folder of shipped laws, under the law's name.
fn add_to_shipped(path: &Path, files: &Path) -> Fallible<()> {
    let law = read_law(path)?;
    if law.name.is_empty() || !law.name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)) {
        return Err(format!("the name `{}` must consist of ASCII letters, digits, `-` and `_`", law.name).into());
    }
    let target = files.join(format!("{}.yaml", law.name));
    if fs::read(&target).is_ok_and(|shipped| decode(&shipped) != law.text) {
        return Err(format!(
            "{} exists and differs: edit that file, or give your law another `name`",
            target.display()
        )
        .into());
    }
    Ok(fs::write(target, law.text)?)
}

fn stems_in(folder: &Path, extension: &str) -> Fallible<Vec<String>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Fallible<Vec<_>>>()?;
    let matching = paths.iter().filter(|path| path.extension().is_some_and(|found| found == extension));
    let mut stems: Vec<String> =
        matching.filter_map(|path| Some(path.file_stem()?.to_string_lossy().into_owned())).collect();
    stems.sort();
    Ok(stems)
}
