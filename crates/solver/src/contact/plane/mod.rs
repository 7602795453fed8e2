//! The cracks of a plane body, as chains of pairs of nodes.

mod chains;
mod crack;
mod faces;

pub use crack::{Crack, Edge};

use super::NodePair;
use crate::outline::Outline;
use crate::supports::Supports;
use crate::{Problem, ProblemError};

/// Adds their pairs to `pairs`.
pub(super) fn cracks(
    problem: &Problem,
    supports: &Supports,
    friction: f64,
    pairs: &mut Vec<NodePair>,
) -> Result<Vec<Crack>, ProblemError> {
    let segments = faces::segments(&Outline::new(problem, supports))?;
    Ok(chains::chains(&problem.mesh, &segments)
        .iter()
        .map(|chain| Crack::new(problem, chain, friction, pairs))
        .collect())
}
