//! The backtracking line search of Newton's method.

use std::array::from_fn;

use tipfield_algebra::{Operator, parallel, vector};

use crate::iterate::Iterate;
use crate::iteration::{DivergedReason, Newton};
use crate::operator::NonlinearOperator;

const MAX_HALVINGS: i32 = 10;
/// The nonlinear zone is relaxed after a step that was halved this often.
const RELAX_AFTER_HALVINGS: i32 = 2;
/// The fraction of the predicted decrease of the residual that a step must achieve (Armijo's rule).
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// The largest number of active sets that are tried. After that, every step must reduce the whole residual.
const MAX_ACTIVE_SETS: usize = 100;

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Halves the step until it stays in the law's domain and reduces the residual.
    ///
    /// While the prescribed displacements are not yet reached, the residual does not measure progress, and only the
    /// domain decides. With a new active set, the rows of the Lagrange multipliers are omitted from the norm. With an
    /// active set that was visited before they are included, which prevents cycling.
    pub(crate) fn line_search(
        &mut self,
        iterate: &Iterate<N>,
        step: &[[f64; N]],
        load_factor: f64,
        with_jacobian: bool,
    ) -> Result<Iterate<N>, DivergedReason<S::Location>> {
        let mut reason = DivergedReason::NoDescent;
        for halvings in 0..=MAX_HALVINGS {
            let step_length = 0.5f64.powi(halvings);
            let mut u =
                parallel::tabulate(step.len(), &|node| from_fn(|i| iterate.u[node][i] + step_length * step[node][i]));
            if halvings == 0 {
                self.impose_dirichlet_values(&mut u, load_factor);
            }
            let active_set = self.operator.active_set_hash(&u, load_factor);
            let is_new =
                self.visited_active_sets.len() < MAX_ACTIVE_SETS && !self.visited_active_sets.contains(&active_set);
            let nodes = self.jacobian.nodes();
            let descends = |next: &Iterate<N>| {
                let norm = if is_new { vector::norm(&next.residual[..nodes]) } else { next.norm };
                norm <= (1.0 - SUFFICIENT_DECREASE * step_length) * iterate.norm
            };
            match self.evaluate(u, load_factor, with_jacobian) {
                Ok(next) if next.norm.is_finite() && (iterate.violates_dirichlet() || descends(&next)) => {
                    self.visited_active_sets.extend(is_new.then_some(active_set));
                    let needs_relaxation = halvings >= RELAX_AFTER_HALVINGS;
                    return Ok(Iterate {
                        is_damped: halvings > 0,
                        needs_relaxation,
                        has_new_active_set: is_new,
                        ..next
                    });
                }
                Ok(_) => reason = DivergedReason::NoDescent,
                Err(location) => reason = DivergedReason::OutsideDomain(location),
            }
        }
        Err(reason)
    }
}
