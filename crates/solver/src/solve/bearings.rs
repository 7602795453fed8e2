//! Solves a contact problem in which [rollers end on a flat boundary](crate::half_model).
//!
//! The crack of a half model is in contact with its plane of symmetry, but the boundary next to a bearing touches
//! nothing. So rollers that may be a bearing are first treated as one. That solution is kept if it confirms the
//! assumption.

use super::{Settings, SolveError};
use crate::contact::NO_CRACK;
use crate::half_model::PartialRollers;
use crate::{Problem, ProblemError, Solution};

impl Problem {
    /// Solves with `possible_bearings` treated as bearings, and solves again if the solution does not confirm them all.
    /// A possible bearing is a set of rollers that shows some evidence of a bearing before anything is solved.
    pub(super) fn solve_with_possible_bearings(
        &self,
        possible_bearings: Vec<PartialRollers>,
        settings: &Settings,
    ) -> Result<Solution, SolveError> {
        let trial = self.with_bearings(&possible_bearings);
        let (solution, has_contact) = match trial.solve_as_stated(settings) {
            Err(error) if has_no_crack(&error) => (trial.with_contact(None).solve_as_stated(settings)?, false),
            other => (other?, true),
        };
        if solution.certificate().failure().is_some() {
            return Ok(solution);
        }
        let count = possible_bearings.len();
        let mut bearings = possible_bearings;
        bearings.iter_mut().for_each(|rollers| solution.add_bearing_evidence(rollers));
        bearings.retain(|rollers| rollers.evidence.indicates_bearing());
        if bearings.len() < count {
            drop(solution);
            Ok(self.with_bearings(&bearings).solve_as_stated(settings)?.with_rollers_classified(bearings))
        } else if has_contact {
            Ok(solution.with_rollers_classified(bearings))
        } else {
            Err(ProblemError::Contact(format!("{NO_CRACK}: {}", bearings[0].bearing_note())).into())
        }
    }

    fn with_bearings(&self, bearings: &[PartialRollers]) -> Self {
        let mut problem = self.clone();
        problem.bearings.extend(bearings.iter().map(|rollers| rollers.plane));
        problem
    }
}

fn has_no_crack(error: &SolveError) -> bool {
    matches!(error, SolveError::Problem(ProblemError::Contact(cause)) if cause == NO_CRACK)
}
