//! `tipfield export`: the source code of a law or of a manufactured solution, and where it is sent.

use std::io::{self, IsTerminal};
use std::path::Path;

use tipfield_case::{
    Case, InputRecorder, Origin, ParameterOverride, check_stated_points, is_always_shipped, is_case_file,
    read_named_law,
};
use tipfield_input::limits::TEXT_BYTES;
use tipfield_input::{Diagnostic, read_bytes};
use tipfield_laws::Law;
use tipfield_results::text::assignments;

use super::arguments::{DEFAULT_OUT, ExportFormat, check_distinct};
use super::{exported_values, terminal};
use crate::store;

/// The extensions of C, Fortran and Python files. Any other `--out` is taken to be a folder that a script passes to
/// every command.
const SOURCE_EXTENSIONS: [&str; 9] = ["c", "h", "f", "for", "f90", "f03", "f08", "inc", "py"];

/// The source code of the law or the case that `name` refers to. A law is followed by the values of a `fit`, if one is given.
pub fn source_code(
    name: &str,
    to: ExportFormat,
    overrides: &[ParameterOverride],
    fit: Option<&Path>,
) -> Result<String, Diagnostic> {
    let path = Path::new(name);
    // A pipe can be read only once, so it is always taken as a law.
    if !is_always_shipped(name)
        && path.is_file()
        && read_bytes(path, TEXT_BYTES).is_ok_and(|bytes| is_case_file(&bytes))
    {
        if fit.is_some() {
            return Err(Diagnostic::new("--fit", "applies only to a law")
                .help("paste the fit's `material:` block into the case"));
        }
        check_distinct(overrides)?;
        return case_source(&Case::read(&Origin::Disk(name.into()), overrides)?, to);
    }
    let law = read_named_law(name, &mut InputRecorder::default()).map_err(export_error)?;
    check_law(&law, name)?;
    if !overrides.is_empty() && fit.is_none() {
        return Err(Diagnostic::new(
            "--set",
            "applies only to a case, or with `--fit`: an exported law takes its parameters when it is called",
        ));
    }
    let values = fit.map(|fit| exported_values::read(fit, &law, name, overrides)).transpose()?;
    let with_values = |source: Result<String, String>, listing: fn(&Law, &[f64]) -> String| {
        Ok(source.map_err(export_error)? + &values.as_ref().map(|values| listing(&law, values)).unwrap_or_default())
    };
    match to {
        ExportFormat::C => with_values(tipfield_export::c_source(&law), tipfield_export::c_parameters),
        ExportFormat::Umat => with_values(tipfield_export::umat_source(&law), tipfield_export::umat_properties),
        ExportFormat::Python => Err(Diagnostic::new("--to python", "applies only to a case with `exact`")
            .help("export a law with `--to c` or `--to umat`")),
    }
}

fn case_source(case: &Case, to: ExportFormat) -> Result<String, Diagnostic> {
    let values = case.single_values()?;
    let solution = case.manufactured_solution(&values)?;
    check_law(&solution.law, solution.law.name())?;
    let origin = tipfield_export::Origin { case: &case.name, values: &assignments(&values) };
    match to {
        ExportFormat::C => solution.c_source(origin).map_err(export_error),
        ExportFormat::Python => solution.python_source(origin).map_err(export_error),
        ExportFormat::Umat => {
            Err(Diagnostic::new("--to umat", "applies only to a law")
                .help("export a case with `--to c` or `--to python`"))
        }
    }
}

/// Rejects a law that does not match its own stated points, because the program that uses the code will not check it.
fn check_law(law: &Law, name: &str) -> Result<(), Diagnostic> {
    match check_stated_points(law).into_iter().find(|check| !check.passed) {
        Some(failed) => Err(Diagnostic::new(name, format!("{}: {}", failed.name, failed.detail))
            .help("correct the law or the point before you export it")),
        None => Ok(()),
    }
}

fn export_error(cause: String) -> Diagnostic {
    Diagnostic::new("export", cause)
}

/// Writes `source` to `out` if that names a source file, and returns what to print.
pub fn write_source(source: String, out: &Path) -> Result<String, Diagnostic> {
    let has_source_extension = out
        .extension()
        .is_some_and(|found| SOURCE_EXTENSIONS.iter().any(|extension| found.eq_ignore_ascii_case(extension)));
    if !has_source_extension || out.is_dir() {
        if out != Path::new(DEFAULT_OUT) {
            terminal::print_stderr(&format!(
                "no file is written: `--out {}` does not name a source file, such as law.c or umat.f\n",
                out.display()
            ));
        }
        return Ok(source);
    }
    store::source::write(out, &source)?;
    terminal::print_stderr(&format!("wrote {}\n", out.display()));
    // A script may read the source from standard output, whatever its `--out`.
    Ok(if io::stdout().is_terminal() { String::new() } else { source })
}
