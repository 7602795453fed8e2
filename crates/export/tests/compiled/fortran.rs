//! The Fortran compiler that the tests use.

/// The environment variable that names a compiler other than gfortran, with its flags, such as
/// `ifx -fpp -extend_source -O2`.
const VARIABLE: &str = "TIPFIELD_FORTRAN";

const STRICT: &str = "-std=f2008 -Wall -Werror -Wno-unused-dummy-argument -fcheck=bounds -finit-real=snan -O1";

fn chosen() -> Option<String> {
    std::env::var(VARIABLE).ok()
}

pub fn is_intel() -> bool {
    let is_intels = |program: &str| program.ends_with("ifx") || program.ends_with("ifort");
    chosen().is_some_and(|command| command.split_whitespace().next().is_some_and(is_intels))
}

/// The command that compiles a driver, and links it.
pub fn for_drivers() -> String {
    chosen().unwrap_or_else(|| "gfortran".to_owned())
}

/// The command that compiles an export, with warnings as errors. The extension of `file` selects fixed or free form.
pub fn strict(file: &str) -> String {
    // Fixed form warns of the `&` in column 73, which it is meant to ignore.
    let quiet = if file.ends_with(".f") { "-Wno-line-truncation" } else { "" };
    chosen().unwrap_or_else(|| format!("gfortran {STRICT} {quiet}"))
}

/// The commands that compile an export as a user would. The storage of temporaries depends on the optimisation level.
pub fn typical_commands() -> Vec<String> {
    chosen().map_or_else(|| vec!["gfortran -O0".to_owned(), "gfortran -O2".to_owned()], |command| vec![command])
}
