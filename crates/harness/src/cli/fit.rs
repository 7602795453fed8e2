//! `tipfield fit`: from its flags and files to a fit.

use std::path::Path;

use tipfield_case::{Origin, Reader, paths, read_named_law};
use tipfield_fit::{Conventions, DecimalMark, StrainUnit, Tables, Unknown};
use tipfield_input::{Diagnostic, limits, read_bytes, suggest};
use tipfield_laws::Law;
use tipfield_results::{CaseResults, Plan};

use super::arguments::{Decimal, Fitting, Strains};
use crate::checks;

/// The results of a fit belong to its first table.
pub fn source(fitting: &Fitting) -> String {
    Origin::Disk(fitting.data[0].clone()).identity()
}

pub fn fit(fitting: &Fitting) -> Result<CaseResults, Diagnostic> {
    let mut of_law = Reader::default();
    let law = read_named_law(&fitting.law, &mut of_law).map_err(|cause| Diagnostic::new("fit", cause))?;
    let unknowns = unknowns(&law, fitting)?;

    let mut reader = Reader::default();
    for path in &fitting.data {
        reader.bytes(&paths::shortened(&path.to_string_lossy()), read_bytes(path, limits::TABLE_BYTES)?);
        if let Some((last, earlier)) = reader.inputs.split_last()
            && let Some(twin) = earlier.iter().find(|input| input.sha256 == last.sha256)
        {
            let cause = format!("is the same table as {}, and counting it twice would shrink the errors", twin.name);
            return Err(Diagnostic::new(path.display(), cause));
        }
    }
    let files = reader.files.iter().map(|file| (file.name.as_str(), file.bytes.as_slice()));
    let tables = Tables::read(files, &conventions(fitting))?;

    let plan = Plan { inputs: [reader.inputs, of_law.inputs].concat(), ..paths::plan_from(&fitting.data[0]) };
    // The block names no folder of this machine.
    let law_path = Path::new(&fitting.law);
    let name = law_path.file_name().filter(|_| law_path.is_absolute()).map_or(law_path, Path::new);
    checks::fit::fit_law(&law, &name.to_string_lossy(), &unknowns, &tables, plan)
}

/// Results that stand in the place of this fit's earlier ones, and of no other law's.
pub fn refusal(fitting: &Fitting, error: &Diagnostic) -> CaseResults {
    let law = read_named_law(&fitting.law, &mut Reader::default());
    let stem = Path::new(&fitting.law).file_stem().unwrap_or_default().to_string_lossy();
    let name = format!("fit-{}", law.as_ref().map_or(&*stem, Law::name));
    let mut results = checks::study(&name, paths::plan_from(&fitting.data[0]), Vec::new());
    results.mark_error(&error.to_string());
    results
}

/// A parameter that is not free takes its value from `--set` or its default, and never from its example.
fn unknowns(law: &Law, Fitting { free, set, .. }: &Fitting) -> Result<Vec<Unknown>, Diagnostic> {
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

fn conventions(fitting: &Fitting) -> Conventions {
    Conventions {
        mappings: fitting.column.clone(),
        strain_unit: fitting.strain_unit.map(|unit| match unit {
            Strains::One => StrainUnit::One,
            Strains::Percent => StrainUnit::Percent,
            Strains::Millistrain => StrainUnit::Millistrain,
            Strains::Microstrain => StrainUnit::Microstrain,
        }),
        decimal_mark: fitting.decimal.map(|mark| match mark {
            Decimal::Point => DecimalMark::Point,
            Decimal::Comma => DecimalMark::Comma,
        }),
        is_compression_positive: fitting.compression_positive,
    }
}
