//! A fit file: the law, the free parameters, the tables and the settings of each, so that a fit can be repeated.

use std::path::Path;

use tipfield_case::{InputRecorder, ParameterOverride, is_always_shipped, paths};
use tipfield_fit::{Conventions, DecimalMark, LoadRange, Mapping, StrainUnit};
use tipfield_input::{Diagnostic, Document, Entry, Table, limits, read_bytes};

use super::job::{Job, TableJob, overridden, set_constants, set_mappings};
use crate::cli::arguments::FitOptions;

const FIT_KEYS: [&str; 5] = ["description", "law", "free", "parameters", "tables"];
/// The settings of a table. At the top of the file, they apply to every table that does not give its own.
const TABLE_KEYS: [&str; 11] = [
    "sheet",
    "columns",
    "constants",
    "strain_unit",
    "decimal",
    "compression_positive",
    "offsets",
    "from",
    "up_to",
    "rows",
    "where",
];
const STRAIN_UNITS: [(&str, StrainUnit); 4] = [
    ("one", StrainUnit::One),
    ("percent", StrainUnit::Percent),
    ("millistrain", StrainUnit::Millistrain),
    ("microstrain", StrainUnit::Microstrain),
];
const DECIMAL_MARKS: [(&str, DecimalMark); 2] = [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];

/// Reads the fit file that the command line gives in place of a law. The flags override its settings.
pub(super) fn read(options: &FitOptions) -> Result<Job, Diagnostic> {
    let path = Path::new(&options.law);
    let no_table = || {
        Diagnostic::new("fit", format!("no table is given, and `{}` is no fit file", options.law))
            .help("write `tipfield fit LAW TABLE... --free NAMES`, or give a file that has the key `tables`")
    };
    if !path.is_file() {
        return Err(no_table());
    }
    let mut reader = InputRecorder::default();
    let text = reader.text(&paths::shortened(&options.law), read_bytes(path, limits::TEXT_BYTES)?);
    let document = Document::parse(&options.law, &text)?;
    if !document.root().named().is_ok_and(|entries| entries.iter().any(|(key, _)| ["law", "tables"].contains(key))) {
        return Err(no_table());
    }
    let root = document.root().table(&[FIT_KEYS.as_slice(), &TABLE_KEYS].concat())?;
    let folder = path.parent().unwrap_or(Path::new(""));

    let shared = with_settings(Conventions::default(), &root)?;
    let mut tables = Vec::new();
    for entry in root.required("tables")?.list()? {
        let (file, conventions) = if entry.is_text() {
            (entry.text()?, shared.clone())
        } else {
            let table = entry.table(&[&["file"], TABLE_KEYS.as_slice()].concat())?;
            (table.required("file")?.text()?, with_settings(shared.clone(), &table)?)
        };
        tables.push(TableJob { path: folder.join(file), conventions: overridden(conventions, options) });
    }
    if tables.is_empty() {
        return Err(root.required("tables")?.error("lists no table"));
    }

    let law = root.required("law")?.text()?;
    let is_path = !is_always_shipped(law) && folder.join(law).exists();
    let mut set = numbers(&root, "parameters")?;
    set.retain(|own| !options.set.iter().any(|given| given.name == own.name));
    set.extend(options.set.iter().cloned());
    Ok(Job {
        law: if is_path { folder.join(law).to_string_lossy().into_owned() } else { law.to_owned() },
        free: if options.free.is_empty() { names(root.required("free")?)? } else { options.free.clone() },
        set,
        tables,
        inputs: reader.inputs,
    })
}

/// The `conventions`, with the settings that `table` gives in place of their own.
fn with_settings(mut conventions: Conventions, table: &Table) -> Result<Conventions, Diagnostic> {
    let mut mappings = Vec::new();
    for (name, entry) in table.named("columns")? {
        if entry.list().is_ok_and(|items| !items.is_empty()) {
            return Err(entry.error("is a list").help("put a formula that begins with `[` in quotation marks"));
        }
        let column = entry.text()?;
        mappings.push(Mapping::new(name, column).map_err(|cause| entry.error(cause))?);
    }
    set_mappings(&mut conventions, &mappings);
    set_constants(&mut conventions, &numbers(table, "constants")?);

    let fraction = |entry: &Entry| LoadRange::parse_fraction(entry.text()?).map_err(|cause| entry.error(cause));
    let rows = table.optional("rows", |entry| entry.text()?.parse().map_err(|cause: String| entry.error(cause)))?;
    let Conventions { sheet, strain_unit, decimal_mark, is_compression_positive, has_offsets, selection, .. } =
        &mut conventions;
    *sheet = table.optional("sheet", Entry::text)?.map(str::to_owned).or(sheet.take());
    *strain_unit = table.optional("strain_unit", |entry| entry.choice(&STRAIN_UNITS))?.or(*strain_unit);
    *decimal_mark = table.optional("decimal", |entry| entry.choice(&DECIMAL_MARKS))?.or(*decimal_mark);
    *is_compression_positive = table.optional("compression_positive", Entry::flag)?.unwrap_or(*is_compression_positive);
    *has_offsets = table.optional("offsets", Entry::flag)?.unwrap_or(*has_offsets);
    selection.loads.from = table.optional("from", fraction)?.or(selection.loads.from);
    selection.loads.up_to = table.optional("up_to", fraction)?.or(selection.loads.up_to);
    selection.rows = rows.or(selection.rows);
    if let Some(conditions) = table.optional("where", texts)? {
        selection.conditions = conditions;
    }
    Ok(conventions)
}

/// Reads one text, or a list of texts.
fn texts(entry: &Entry) -> Result<Vec<String>, Diagnostic> {
    if entry.is_text() { Ok(vec![entry.text()?.to_owned()]) } else { entry.each(|item| Ok(item.text()?.to_owned())) }
}

/// Reads a list of names, which may also be one text with commas.
fn names(entry: &Entry) -> Result<Vec<String>, Diagnostic> {
    Ok(texts(entry)?.iter().flat_map(|text| text.split(',')).map(str::to_owned).collect())
}

fn numbers(table: &Table, key: &str) -> Result<Vec<ParameterOverride>, Diagnostic> {
    let read = |(name, entry): (&str, Entry)| Ok(ParameterOverride { name: name.to_owned(), value: entry.number()? });
    table.named(key)?.into_iter().map(read).collect()
}
