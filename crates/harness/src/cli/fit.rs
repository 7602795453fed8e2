//! `tipfield fit`: reading its flags, its law and its data tables, and running the fit.

use std::path::Path;

use tipfield_case::{InputRecorder, Origin, paths, read_named_law};
use tipfield_fit::{Conventions, DecimalMark, StrainUnit, Tables, Unknown};
use tipfield_input::{Diagnostic, limits, read_bytes, suggest};
use tipfield_laws::Law;
use tipfield_results::{CaseResults, Plan};

use super::arguments::{DecimalMarkFlag, FitOptions, StrainUnitFlag};
use crate::checks;

/// The source to which the results of a fit belong, which is its first data table.
pub fn source(options: &FitOptions) -> String {
    Origin::Disk(options.data[0].clone()).canonical_name()
}

pub fn fit(options: &FitOptions) -> Result<CaseResults, Diagnostic> {
    let mut law_reader = InputRecorder::default();
    let law = read_named_law(&options.law, &mut law_reader).map_err(|cause| Diagnostic::new("fit", cause))?;
    let unknowns = unknowns(&law, options)?;

    let mut reader = InputRecorder::default();
    for path in &options.data {
        reader.bytes(&paths::shortened(&path.to_string_lossy()), read_bytes(path, limits::TABLE_BYTES)?);
        if let Some((last, earlier)) = reader.inputs.split_last()
            && let Some(duplicate) = earlier.iter().find(|input| input.sha256 == last.sha256)
        {
            let cause = format!(
                "is the same table as {}, and using it twice would make the standard errors too small",
                duplicate.name
            );
            return Err(Diagnostic::new(path.display(), cause));
        }
    }
    let files = reader.files.iter().map(|file| (file.name.as_str(), file.bytes.as_slice()));
    let tables = Tables::read(files, &conventions(options))?;

    let plan = Plan { inputs: [reader.inputs, law_reader.inputs].concat(), ..paths::plan_from(&options.data[0]) };
    // The printed `material:` block must not contain an absolute path.
    let law_path = Path::new(&options.law);
    let name = law_path.file_name().filter(|_| law_path.is_absolute()).map_or(law_path, Path::new);
    checks::fit::fit_law(&law, &name.to_string_lossy(), &unknowns, &tables, plan)
}

/// Results that hold only `error`. They are named so that they replace the earlier results of this fit, and not those
/// of another law.
pub fn error_results(options: &FitOptions, error: &Diagnostic) -> CaseResults {
    let law = read_named_law(&options.law, &mut InputRecorder::default());
    let stem = Path::new(&options.law).file_stem().unwrap_or_default().to_string_lossy();
    let name = format!("fit-{}", law.as_ref().map_or(&*stem, Law::name));
    let mut results = checks::results_from_checks(&name, paths::plan_from(&options.data[0]), Vec::new());
    results.mark_error(&error.to_string());
    results
}

/// The law's parameters, each marked as free or fixed. A fixed parameter takes its value from `--set` or from its
/// default, and never from its example.
fn unknowns(law: &Law, FitOptions { free, set, .. }: &FitOptions) -> Result<Vec<Unknown>, Diagnostic> {
    let parameters = &law.definition().parameters;
    let free = Vec::from_iter(free.iter().map(|name| name.trim()));
    let mut given = Vec::from_iter(set.iter().map(|given| (given.name.as_str(), Some(given.value))));
    for (index, name) in free.iter().enumerate() {
        if !parameters.iter().any(|parameter| parameter.name == *name) {
            let hint = suggest(name, parameters.iter().map(|parameter| &parameter.name));
            return Err(Diagnostic::new(
                "--free",
                format!("the law `{}` has no parameter `{name}`: {hint}", law.name()),
            ));
        }
        if free[..index].contains(name) {
            return Err(Diagnostic::new("--free", format!("`{name}` is given twice")));
        }
        if !set.iter().any(|given| given.name == *name) {
            given.push((name, None));
        }
    }
    let values = law.known_values(&given).map_err(|error| {
        Diagnostic::new("fit", error).help("list each parameter under `--free`, or fix it with `--set NAME=VALUE`")
    })?;
    let mut unknowns = Vec::new();
    for (parameter, value) in parameters.iter().zip(values) {
        unknowns.push(match value {
            Some(value) if !free.contains(&parameter.name.as_str()) => Unknown::Fixed(value),
            start => Unknown::Free { start },
        });
    }
    Ok(unknowns)
}

fn conventions(options: &FitOptions) -> Conventions {
    Conventions {
        mappings: options.column.clone(),
        strain_unit: options.strain_unit.map(|unit| match unit {
            StrainUnitFlag::One => StrainUnit::One,
            StrainUnitFlag::Percent => StrainUnit::Percent,
            StrainUnitFlag::Millistrain => StrainUnit::Millistrain,
            StrainUnitFlag::Microstrain => StrainUnit::Microstrain,
        }),
        decimal_mark: options.decimal.map(|mark| match mark {
            DecimalMarkFlag::Point => DecimalMark::Point,
            DecimalMarkFlag::Comma => DecimalMark::Comma,
        }),
        is_compression_positive: options.compression_positive,
    }
}
