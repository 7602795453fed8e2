//! The cracks of a plane body, as chains of node pairs.

mod chains;
mod crack;
mod faces;

pub use crack::{Crack, CrackEdge};

use super::NodePair;
use crate::boundary_curve::BoundaryCurve;
use crate::dirichlet::DirichletConstraints;
use crate::{Problem, ProblemError};

/// Finds the cracks of a plane body, and appends their node pairs to `pairs`.
pub(super) fn cracks(
    problem: &Problem,
    dirichlet: &DirichletConstraints,
    friction: f64,
    pairs: &mut Vec<NodePair>,
) -> Result<Vec<Crack>, ProblemError> {
    let segments = faces::segments(&BoundaryCurve::new(problem, dirichlet))?;
    Ok(chains::chains(&problem.mesh, &segments)
        .iter()
        .map(|chain| Crack::new(problem, chain, friction, pairs))
        .collect())
}
