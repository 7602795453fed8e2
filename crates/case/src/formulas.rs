//! Formulas as a case writes them: scalars and vectors, and values that the exact solution gives.

use tipfield_fem::{Profile, Setting};
use tipfield_formula::{Expr, Formula, Names};
use tipfield_input::{Diagnostic, Entry};
use tipfield_laws::Hypothesis;

pub(crate) fn profile(formula: &Formula, values: &[f64]) -> Profile {
    if !formula.varies() {
        return formula.uniform_value(values).into();
    }
    let field = formula.bind(values);
    Profile::new(move |spot| field.at_with(spot.at, &spot.fields))
}

pub(crate) fn setting(formula: &Formula, values: &[f64]) -> Setting {
    if formula.varies() {
        Setting::Varying(profile(formula, values))
    } else {
        Setting::Fixed(formula.uniform_value(values))
    }
}

/// Whether a parameter's value is meant as a formula. A mistyped number, such as `1,5`, gets a number's error.
pub(crate) fn is_formula(entry: &Entry) -> bool {
    let reads_as_one =
        |text: &str| text.parse::<f64>().is_err() && (text.parse::<Expr>().is_ok() || text.contains(['*', '/', '(']));
    entry.number().is_err() && entry.text().is_ok_and(reads_as_one)
}

pub(crate) fn parameter(entry: &Entry, names: Names) -> Result<Formula, Diagnostic> {
    if !is_formula(entry) {
        entry.number()?;
    }
    Formula::read(entry, names)
}

/// Two components, in a solid three, or in anti-plane shear the one along z.
#[derive(Clone)]
pub(crate) struct Vector(pub Vec<Formula>);

impl Vector {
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

/// A value that is written out, or taken from the exact solution.
#[derive(Clone)]
pub(crate) enum Given<T> {
    Formula(T),
    Exact,
}

impl<T> Given<T> {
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

    pub fn written(&self) -> Option<&T> {
        if let Self::Formula(formula) = self { Some(formula) } else { None }
    }
}
