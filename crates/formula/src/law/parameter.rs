//! A law's parameter and its range.

use tipfield_input::{Diagnostic, Entry};

/// A parameter of a law.
#[derive(Clone, Debug, Default)]
pub struct Parameter {
    pub name: String,
    pub default: Option<f64>,
    /// A value for checks to use when none is given. A case never falls back on it.
    pub example: Option<f64>,
    pub above: Option<f64>,
    pub below: Option<f64>,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

impl Parameter {
    pub(super) fn read(name: &str, entry: &Entry) -> Result<Self, Diagnostic> {
        let name = name.to_owned();
        if entry.is_empty() {
            return Ok(Self { name, ..Self::default() });
        }
        const KEYS: [&str; 6] = ["default", "example", "above", "below", "min", "max"];
        if entry.is_text() {
            return Err(entry
                .error("a law gives a parameter's range, and a case its value")
                .help("write {default: VALUE}"));
        }
        let table = entry.table(&KEYS)?;
        let [default, example, above, below, min, max] = KEYS.map(|key| table.optional(key, Entry::number));
        let parameter =
            Self { name, default: default?, example: example?, above: above?, below: below?, min: min?, max: max? };
        if let (Some(low), Some(high)) = (parameter.above.or(parameter.min), parameter.below.or(parameter.max)) {
            parameter.check((low + high) / 2.0).map_err(|_| entry.error("no value lies in this range"))?;
        }
        for value in [parameter.default, parameter.example].into_iter().flatten() {
            parameter.check(value).map_err(|cause| entry.error(cause))?;
        }
        Ok(parameter)
    }

    /// Says why `value` is not allowed.
    pub fn check(&self, value: f64) -> Result<(), String> {
        let inside = value.is_finite()
            && self.above.is_none_or(|bound| value > bound)
            && self.min.is_none_or(|bound| value >= bound)
            && self.below.is_none_or(|bound| value < bound)
            && self.max.is_none_or(|bound| value <= bound);
        if inside {
            return Ok(());
        }
        let bounds = [("above", self.above), ("at least", self.min), ("below", self.below), ("at most", self.max)];
        let range: Vec<_> = bounds.iter().filter_map(|(word, bound)| Some(format!("{word} {}", (*bound)?))).collect();
        let range = if value.is_finite() { range.join(" and ") } else { "finite".to_owned() };
        Err(format!("`{}` must be {range}, and is {value}", self.name))
    }
}
