//! The `derived:` section of a case file: quantities that are formulas in other quantities.

use indexmap::{IndexMap, IndexSet};
use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry, Table, suggest};
use tipfield_results::Key;

use super::quantities::AvailableQuantities;
use crate::sweep::Sweep;

/// The letter that begins the placeholder of a quantity, whose dotted name the parser of formulas would not accept.
const PLACEHOLDER: char = 'ǂ';

/// A quantity that a case defines.
#[derive(Clone)]
pub struct DerivedQuantity {
    pub name: String,
    /// The formula in the values of the case, followed by the `operands`.
    pub(crate) formula: Formula,
    /// The quantities that the formula names. They may include earlier derived quantities.
    operands: Vec<String>,
    /// The built-in quantities on which it depends, directly or through other derived quantities.
    pub inputs: IndexSet<String>,
}

impl DerivedQuantity {
    /// The name by which results and other formulas refer to the quantity.
    pub fn key(&self) -> String {
        format!("derived.{}", self.name)
    }

    /// The value for these `values` of the parameters and constants, if each operand is among the `quantities` and the
    /// result is finite.
    pub fn value(&self, values: &[f64], quantities: &IndexMap<String, f64>) -> Option<f64> {
        let operands = self.operands.iter().map(|operand| quantities.get(operand).copied());
        let arguments: Option<Vec<f64>> = values.iter().copied().map(Some).chain(operands).collect();
        Some(self.formula.uniform_value(&arguments?)).filter(|value| value.is_finite())
    }
}

/// Reads the definitions in their order, and adds each to the `available` quantities.
pub(crate) fn read(
    case: &Table,
    sweep: &Sweep,
    available: &mut AvailableQuantities,
) -> Result<Vec<DerivedQuantity>, Diagnostic> {
    let mut all: Vec<DerivedQuantity> = Vec::new();
    for (name, entry) in case.named("derived")? {
        if !Formula::allows_name(name) || sweep.values.contains_key(name) || available.resolve(name).is_some() {
            let help =
                "choose a word other than x, y, pi and the names of the parameters, the constants and the results";
            return Err(entry.key_place().error("cannot be the name of a derived quantity").help(help));
        }
        let Substituted { text, operands } = substitute(&entry, sweep, available)?;
        let mut names = sweep.names();
        names.extend(operands.keys().map(String::as_str));
        let formula = Formula::parse(&text, Names { parameters: &names, ..Names::default() })
            .map_err(|error| error.at_entry(&entry))?;
        let mut inputs = IndexSet::new();
        for operand in operands.values() {
            match all.iter().find(|earlier| earlier.key() == *operand) {
                Some(earlier) => inputs.extend(earlier.inputs.iter().cloned()),
                None => inputs.extend([operand.clone()]),
            }
        }
        let operands = operands.into_values().collect();
        available.add(all.push_mut(DerivedQuantity { name: name.to_owned(), formula, operands, inputs }).key());
    }
    Ok(all)
}

/// A formula with a placeholder for each quantity. A placeholder is as long as the name that it replaces, so that errors
/// keep their positions.
#[derive(Default)]
struct Substituted {
    text: String,
    /// The quantity of each placeholder.
    operands: IndexMap<String, String>,
}

fn substitute(entry: &Entry, sweep: &Sweep, available: &AvailableQuantities) -> Result<Substituted, Diagnostic> {
    let formula = entry.text()?;
    let is_in_name = |c: char| c.is_alphabetic() || c.is_ascii_digit() || "_.[]".contains(c);
    let mut result = Substituted::default();
    let mut rest = formula;
    while let Some(start) = rest.find(is_in_name) {
        result.text += &rest[..start];
        rest = &rest[start..];
        // The name of a probe or of a boundary may hold any characters.
        let listed =
            available.names().filter(|name| rest.strip_prefix(name).is_some_and(|r| !r.starts_with(is_in_name)));
        let name_length = |text: &str| text.find(|c| !is_in_name(c)).unwrap_or(text.len());
        let plain_length = match rest.split_at(name_length(rest)) {
            (name, after) if name.ends_with(".t") && after.starts_with('=') => {
                name.len() + 1 + name_length(&after[1..])
            }
            (name, _) => name.len(),
        };
        let (word, after) = rest.split_at(listed.map(str::len).fold(plain_length, usize::max));
        rest = after;
        let is_function = after.trim_start().starts_with('(');
        let is_name = word.starts_with(|c: char| c.is_alphabetic() || c == '_');
        if !is_name || is_function || word == "pi" || sweep.values.contains_key(word) {
            result.text += word;
            continue;
        }
        let error = |cause: String| entry.place().error_within(formula, result.text.chars().count(), cause);
        let quantity = match available.resolve(word) {
            Some(quantity) if Key::parse(&quantity).is_rate() => {
                return Err(error(format!("`{word}` belongs to two levels, so a formula cannot use it")));
            }
            Some(quantity) => quantity,
            None if word.contains('.') => {
                return Err(error(format!("this case has no quantity `{word}`")).help(available.suggest(word)));
            }
            None => {
                let help = suggest(word, sweep.names().into_iter().chain(available.derived_names()));
                return Err(error(format!("`{word}` is no parameter, constant or earlier derived quantity")).help(help));
            }
        };
        let numbered = format!("{PLACEHOLDER}{}", result.operands.len());
        let width = word.chars().count();
        let placeholder = if Formula::allows_name(word) { word.to_owned() } else { format!("{numbered:_<width$}") };
        result.text += &placeholder;
        result.operands.insert(placeholder, quantity);
    }
    result.text += rest;
    Ok(result)
}
