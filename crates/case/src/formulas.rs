//! The formulas of a case file: scalars, vectors, and values that are taken from the exact solution.

use tipfield_fem::{ParameterValue, Profile};
use tipfield_formula::{Expr, Formula, Names};
use tipfield_input::{Diagnostic, Entry};
use tipfield_laws::Hypothesis;

/// Converts a formula into a function of position, with `values` for its parameters and constants.
pub(crate) fn profile(formula: &Formula, values: &[f64]) -> Profile {
    formula.bind(values).into()
}

/// Converts a formula into the value of a material parameter, which is either fixed or varies with position.
pub(crate) fn parameter_value(formula: &Formula, values: &[f64]) -> ParameterValue {
    if formula.varies() {
        ParameterValue::Varying(profile(formula, values))
    } else {
        ParameterValue::Fixed(formula.uniform_value(values))
    }
}

/// Whether a parameter's value is meant as a formula. A mistyped number, such as `1,5`, is not, so its error message is
/// about numbers.
pub(crate) fn is_formula(entry: &Entry) -> bool {
    let looks_like_formula =
        |text: &str| text.parse::<f64>().is_err() && (text.parse::<Expr>().is_ok() || text.contains(['*', '/', '(']));
    entry.number().is_err() && entry.text().is_ok_and(looks_like_formula)
}

/// Reads a parameter that is a number or a formula.
pub(crate) fn read_parameter(entry: &Entry, names: Names) -> Result<Formula, Diagnostic> {
    if !is_formula(entry) {
        entry.number()?;
    }
    Formula::read(entry, names)
}

/// A vector of formulas. It has two components in the plane, three in a solid, and only the z component in anti-plane
/// shear.
#[derive(Clone)]
pub(crate) struct VectorFormula(pub Vec<Formula>);

impl VectorFormula {
    pub fn read(entry: &Entry, names: Names, hypothesis: Hypothesis) -> Result<Self, Diagnostic> {
        if hypothesis == Hypothesis::Solid {
            return Ok(Self(entry.triple(|component| Formula::read(component, names))?.to_vec()));
        } else if hypothesis != Hypothesis::AntiPlane {
            return Ok(Self(entry.pair(|component| Formula::read(component, names))?.to_vec()));
        }
        if !entry.is_text() {
            return Err(entry
                .error("must be one number or formula")
                .help("in anti-plane shear it is the component along z"));
        }
        Ok(Self(vec![Formula::read(entry, names)?]))
    }

    pub fn profiles(&self, values: &[f64]) -> Vec<Profile> {
        self.0.iter().map(|formula| profile(formula, values)).collect()
    }
}

/// A boundary value that is given as a formula, or taken from the exact solution.
#[derive(Clone)]
pub(crate) enum BoundaryValue<T> {
    Formula(T),
    Exact,
}

impl<T> BoundaryValue<T> {
    pub fn read(
        entry: &Entry,
        has_exact: bool,
        read: impl FnOnce() -> Result<T, Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        match entry.text() {
            Ok("exact") if has_exact => Ok(Self::Exact),
            Ok("exact") => Err(entry.error("the case has no exact solution").help("add `exact:`, or give a value")),
            _ => read().map(Self::Formula),
        }
    }

    pub fn as_formula(&self) -> Option<&T> {
        if let Self::Formula(formula) = self { Some(formula) } else { None }
    }
}
