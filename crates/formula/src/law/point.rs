//! The key `points` of a law file: reference strains and stresses from a source other than the law's formulas.

use tipfield_input::{Diagnostic, Entry, Table, parse_number, suggest};

use super::Parameter;
use crate::tensor::from_voigt;

/// A strain, and the reference stress that the law must give at that strain.
#[derive(Clone, Debug)]
pub struct StatedPoint {
    /// The value of each of the law's parameters, in the order of the law file.
    pub parameters: Vec<f64>,
    /// The strain components 11, 22, 33 and 21, and optionally 31 and 32. The stress has the same components.
    pub strain: Vec<f64>,
    pub stress: Vec<f64>,
    /// The allowed error in each stress component, in units of stress.
    pub tolerance: Option<f64>,
    pub source: String,
}

impl StatedPoint {
    pub(super) fn read(entry: &Entry, parameters: &[Parameter]) -> Result<Self, Diagnostic> {
        let table = entry.table(&["parameters", "strain", "stress", "tolerance", "source"])?;
        let mut point = Self {
            parameters: parameter_values(entry, &table, parameters)?,
            strain: components(table.required("strain")?)?,
            stress: components(table.required("stress")?)?,
            tolerance: None,
            source: source(table.required("source")?)?,
        };
        if point.strain.len() != point.stress.len() {
            return Err(table.required("stress")?.error("needs as many values as `strain` has"));
        }
        point.tolerance = table.optional("tolerance", |entry| tolerance(entry, point.largest_stress()))?;
        Ok(point)
    }

    /// The largest absolute value among the components of the reference stress.
    pub fn largest_stress(&self) -> f64 {
        self.stress.iter().fold(0.0, |largest, component| component.abs().max(largest))
    }
}

fn parameter_values(point: &Entry, table: &Table, parameters: &[Parameter]) -> Result<Vec<f64>, Diagnostic> {
    let mut values: Vec<Option<f64>> = parameters.iter().map(|parameter| parameter.default).collect();
    for (name, entry) in table.named("parameters")? {
        let Some(index) = parameters.iter().position(|parameter| parameter.name == name) else {
            let hint = suggest(name, parameters.iter().map(|parameter| &parameter.name));
            return Err(entry.key_place().error(format!("the law has no parameter `{name}`")).help(hint));
        };
        let value = entry.number()?;
        parameters[index].check(value).map_err(|cause| entry.error(cause))?;
        values[index] = Some(value);
    }
    let missing = |parameter: &Parameter| {
        point
            .error(format!("needs a value for `{}`", parameter.name))
            .help("under the point's `parameters`, give every parameter that has no `default`")
    };
    values.into_iter().zip(parameters).map(|(value, parameter)| value.ok_or_else(|| missing(parameter))).collect()
}

fn components(entry: &Entry) -> Result<Vec<f64>, Diagnostic> {
    const HELP: &str = "list the components 11, 22, 33 and 21, or 11, 22, 33, 32, 31 and 21; the shear strains are \
                        half the engineering shear strains";
    entry.list().map_err(|error| error.help(HELP))?;
    match <[f64; 6]>::try_from(entry.each(Entry::number)?) {
        Ok(voigt) => Ok(from_voigt(voigt).to_vec()),
        Err(plane) if plane.len() == 4 => Ok(plane),
        Err(other) => Err(entry.error(format!("needs four or six values, and has {}", other.len())).help(HELP)),
    }
}

fn source(entry: &Entry) -> Result<String, Diagnostic> {
    match entry.text()?.trim() {
        "" => Err(entry.error("is empty").help("give the source of the values")),
        text => Ok(text.to_owned()),
    }
}

/// Reads a tolerance, which is a stress or a percentage of the `largest` reference stress.
fn tolerance(entry: &Entry, largest: f64) -> Result<f64, Diagnostic> {
    let value = match entry.text()?.trim().strip_suffix('%') {
        Some(percent) => parse_number(percent).map_err(|mistake| mistake.at(&entry.place()))? / 100.0 * largest,
        None => entry.number()?,
    };
    if value < 0.0 {
        return Err(entry.error("must not be negative"));
    }
    if largest > 0.0 && value >= largest {
        return Err(entry
            .error("is as large as the stress, so the point would check nothing")
            .help("give a smaller tolerance, as a stress or as a percentage such as 0.1%"));
    }
    Ok(value)
}

#[cfg(test)]
mod tests {
    use crate::LawDefinition;

    const LAW: &str = "\
parameters: {G: {above: 0, example: 5}, c: {default: 3}}
stress: G*c*eps
points:
  - {parameters: {G: 2}, strain: [1, 0, 0, -2], stress: [6, 0, 0, -12], tolerance: 25%, source: By hand}
";

    #[test]
    fn a_point_takes_defaults_and_a_percentage_of_its_largest_stress() {
        let point = &LawDefinition::parse("law.yaml", LAW).unwrap().points[0];
        assert_eq!(point.parameters, [2.0, 3.0]);
        assert_eq!(point.tolerance, Some(3.0));
    }

    #[test]
    fn a_mistake_in_a_point_is_named() {
        for (before, after, cause) in [
            ("{G: 2}", "{c: 2}", "needs a value for `G`"),
            ("{G: 2}", "{G: 2, g: 1}", "no parameter `g`"),
            ("{G: 2}", "{G: -2}", "must be above 0"),
            ("[1, 0, 0, -2]", "[1, 0, -2]", "needs four or six values, and has 3"),
            ("[1, 0, 0, -2]", "[1, 0, 0, 0, 0, -2]", "needs as many values as `strain`"),
            ("[1, 0, 0, -2]", "{11: 1}", "list the components 11, 22, 33 and 21"),
            ("-12]", "nan]", "not a finite number"),
            ("25%", "-1", "must not be negative"),
            ("25%", "100%", "would check nothing"),
            ("25%", "12", "would check nothing"),
            (", source: By hand", "", "`source` is missing"),
            ("By hand", "' '", "is empty"),
        ] {
            let message = LawDefinition::parse("law.yaml", &LAW.replace(before, after)).unwrap_err().to_string();
            assert!(message.starts_with("law.yaml:4:") && message.contains(cause), "{message}");
        }
    }
}
