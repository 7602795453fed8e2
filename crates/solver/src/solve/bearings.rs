//! Solving with contact where [rollers end on a flat side](crate::half_model).
//!
//! A half model's crack presses on its plane of symmetry, and a bearing has no such wall beside it. So rollers that may
//! be a bearing are first solved as one. That solution stands if it bears the reading out.

use super::{Settings, SolveError};
use crate::contact::NO_CRACK;
use crate::half_model::PartialRollers;
use crate::{Problem, ProblemError, Solution};

impl Problem {
    /// `suspects` are the rollers that show some sign of a bearing before anything is solved.
    pub(super) fn attempt_with_bearings(
        &self,
        suspects: Vec<PartialRollers>,
        settings: &Settings,
    ) -> Result<Solution, SolveError> {
        let trial = self.with_bearings(&suspects);
        let (solution, has_contact) = match trial.attempt_as_stated(settings) {
            Err(error) if has_no_crack(&error) => (trial.with_contact(None).attempt_as_stated(settings)?, false),
            other => (other?, true),
        };
        if solution.certificate().failure().is_some() {
            return Ok(solution);
        }
        let count = suspects.len();
        let mut bearings = suspects;
        bearings.iter_mut().for_each(|rollers| solution.add_signs(rollers));
        bearings.retain(|rollers| rollers.evidence.show_bearing());
        if bearings.len() < count {
            Ok(self.with_bearings(&bearings).attempt_as_stated(settings)?.with_rollers_read(bearings))
        } else if has_contact {
            Ok(solution.with_rollers_read(bearings))
        } else {
            Err(ProblemError::Contact(format!("{NO_CRACK}: {}", bearings[0].as_bearing())).into())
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
