//! The fields that a problem's parameters and loads depend on. They are solved for first, and the solid does not act
//! back on them.

use tipfield_fem::Formulation;

use super::{Settings, SolveError};
use crate::equations::Equations;
use crate::newton::{Effort, Unknowns};
use crate::problem::{Diffusion, Place};
use crate::{Problem, ProblemError};

const NEEDS_A_VALUE: &str = "nothing sets its level: give it a `value` on some side of each piece of the body";

impl Problem {
    /// The same problem, with each field solved on its mesh and certified.
    pub fn with_solved_fields(mut self, settings: &Settings) -> Result<Self, SolveError> {
        let settings = settings.with_formulation(Formulation::Displacement).with_newton(Unknowns::Displacement);
        while let Some((name, diffusion)) =
            self.next_diffusion().map_err(|law| SolveError::Uncertified(law.to_string()))?
        {
            let refuse = |cause: String| ProblemError::Field { name: name.to_owned(), cause };
            let equations = Equations::new(&diffusion, settings.gauss).map_err(|error| match error {
                ProblemError::Unbalanced(_) => refuse(NEEDS_A_VALUE.to_owned()),
                _ if let Some(at) = error.place_of_body_force() => refuse(format!("its source is not finite at {at}")),
                ProblemError::Condition { cause, .. } => {
                    refuse(reworded(&cause, &self.diffusions()[self.fields.len()]))
                }
                ProblemError::Region { parameter: Some(_), cause, .. } => refuse(cause),
                other => other,
            })?;
            if !equations.motions.free.is_empty() {
                return Err(refuse(NEEDS_A_VALUE.to_owned()).into());
            }
            let solved = super::solve(equations, &settings, Effort::default()).and_then(super::if_certified);
            let field = solved.map_err(|error| match error {
                SolveError::OutOfMemory => error,
                other => SolveError::Uncertified(format!("the field `{name}` could not be solved for: {other}")),
            })?;
            self.fields.push(field.u.into());
        }
        Ok(self)
    }
}

/// A message on a condition of anti-plane shear, in the words of a field. The sides keep their own names.
fn reworded(cause: &str, field: &Diffusion) -> String {
    let quoted = |(place, _): &(Place, _)| match place {
        Place::Side(side) => Some(format!("`{side}`")),
        _ => None,
    };
    let sides: Vec<String> = field.conditions.iter().filter_map(quoted).collect();
    let mut text = String::new();
    let mut rest = cause;
    while let Some(first) = rest.chars().next() {
        let side = sides.iter().filter(|side| rest.starts_with(*side)).map(String::len).max();
        let word = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len());
        let (piece, after) = rest.split_at(side.unwrap_or(word.max(first.len_utf8())));
        text += match piece {
            "uz" => &field.name,
            "load" => "flux",
            other => other,
        };
        rest = after;
    }
    text
}
