//! The variables of a content or a conductivity in one region, in the order of [`FieldCoefficients`]: all fields, the trace
//! of the strain, the outputs of the region's law, and the parameters of that law.
//!
//! [`FieldCoefficients`]: tipfield_fem::FieldCoefficients

use std::ops::Range;

use tipfield_formula::{LawDefinition, Names};
use tipfield_results::Quantity;

#[derive(Clone, Copy)]
pub(super) struct Variables<'a> {
    pub fields: &'a [&'a str],
    pub law: &'a LawDefinition,
}

impl<'a> Variables<'a> {
    /// The indices of the variables that depend on the deformation.
    pub fn of_deformation(self) -> Range<usize> {
        self.fields.len()..self.fields.len() + 1 + self.law.outputs.len()
    }

    pub fn of_parameter(self, name: &str) -> Option<usize> {
        Some(self.of_deformation().end + self.law.parameters.iter().position(|parameter| parameter.name == name)?)
    }

    /// The names for a content. A parameter has the region's own value, unless one of the `constants` has its name.
    pub fn for_content(self, names: Names, constants: &[&str]) -> Vec<&'a str> {
        let mut variables = self.fields.to_vec();
        variables.extend(self.deformation_names(names));
        let parameters = self.law.parameters.iter().map(|parameter| parameter.name.as_str());
        variables.extend(parameters.map(|name| if constants.contains(&name) { "" } else { name }));
        variables
    }

    /// The names for the conductivity of the field at `index`. Only the fields before it hide a value of the case.
    pub fn for_conductivity(self, names: Names, index: usize) -> Vec<&'a str> {
        let (earlier, others) = self.fields.split_at(index);
        let others = others.iter().map(|name| unless_taken(name, names));
        earlier.iter().copied().chain(others).chain(self.deformation_names(names)).collect()
    }

    fn deformation_names(self, names: Names) -> Vec<&'a str> {
        let all = [Quantity::TRACE_OF_STRAIN.key].into_iter().chain(self.law.outputs.iter().map(String::as_str));
        all.map(|name| unless_taken(name, names)).collect()
    }
}

/// The name of a variable, or the empty name if a parameter or a constant of the case has it.
fn unless_taken<'a>(name: &'a str, names: Names) -> &'a str {
    if names.parameters.contains(&name) { "" } else { name }
}
