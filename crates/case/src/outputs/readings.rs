//! The `readings:` section of a case file.

use indexmap::IndexMap;
use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry, suggest};
use tipfield_solver::Averaging;

const MEANS: [(&str, Averaging); 2] = [("weighted", Averaging::Weighted), ("plain", Averaging::Unweighted)];

/// An alternative rule for the extrema of a solution. The default rule uses the true averages of all cells.
#[derive(Clone)]
pub struct Reading {
    pub name: String,
    pub description: String,
    pub mean: Averaging,
    /// A formula that is positive in the part of the body that the reading covers.
    pub over: Option<Formula>,
    /// A map from a field to the field that is read in its place.
    pub substitute: IndexMap<String, String>,
}

impl Reading {
    /// Reads one entry of `readings:`. `names` are the case's parameters and constants, and `fields` are the result
    /// fields of its material.
    pub(crate) fn read(name: &str, entry: &Entry, names: Names, fields: &[String]) -> Result<Self, Diagnostic> {
        let table = entry.table(&["description", "mean", "over", "substitute"])?;
        let fields: Vec<&str> = fields.iter().map(String::as_str).collect();
        table.optional("substitute", |entry| entry.table(&fields))?;
        let mut substitute = IndexMap::new();
        for (field, entry) in table.named("substitute")? {
            let other = entry.text()?;
            if !fields.contains(&other) {
                return Err(entry.error(format!("the material has no field `{other}`")).help(suggest(other, &fields)));
            }
            substitute.insert(field.to_owned(), other.to_owned());
        }
        Ok(Self {
            name: name.to_owned(),
            description: table.optional("description", Entry::text)?.unwrap_or_default().trim().to_owned(),
            mean: table.optional("mean", |entry| entry.choice(&MEANS))?.unwrap_or_default(),
            over: table.optional("over", |entry| Formula::read(entry, names))?,
            substitute,
        })
    }
}
