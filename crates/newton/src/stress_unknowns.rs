//! Newton's method with the stress at each Gauss point as an unknown, in addition to the displacement.
//!
//! Near a limiting strain, the line search must shorten every step on the displacement alone, to keep one point inside
//! the domain of the constitutive law. Here each Gauss point has its own material state, which satisfies the law. A
//! step solves the usual sparse system with the law linearised about those states, and the full step is always taken.
//! Then each state moves independently, as far as is safe for it.

use tipfield_algebra::{Solver, vector};

use crate::iterate::Iterate;
use crate::iteration::{Converged, DivergedReason, Newton};
use crate::operator::{LinearisedResidual, NonlinearOperator};
use crate::timed;

const MAX_STEPS: usize = 100;
/// Where the law is unstable, the iteration converges early or not at all. Its steps are then limited, and so is the
/// number of its factorisations times the number of nodes.
const MAX_STEPS_IF_UNSTABLE: usize = 30;
const MAX_FACTORED_NODES_IF_UNSTABLE: usize = 20_000;
/// The iteration stops after `STAGNATION_STEPS` steps without progress. Progress is a new minimum of the stress
/// mismatch, or a residual below `PROGRESS_RATIO` times its minimum so far.
const STAGNATION_STEPS: usize = 15;
const PROGRESS_RATIO: f64 = 0.9;
/// A step that changes the displacement by less than this fraction does not count as stagnation. The stress at a crack
/// tip may still have to grow a lot, and the stress mismatch grows until it has done so.
const SMALL_STEP: f64 = 5e-3;
/// Below this stress mismatch, the strain of the displacement is so close to that of each state that it is inside the
/// law's domain too.
const MISMATCH_TOLERANCE: f64 = 1e-3;
/// The tolerance for the residual, relative to the external forces.
const RESIDUAL_TOLERANCE: f64 = 1e-4;
/// The forcing term: the relative tolerance of each linear solve.
const FORCING: f64 = 1e-3;

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Iterates from `u`, whose strains may be outside the law's domain, until steps on the displacement alone can
    /// complete the solve.
    pub(crate) fn iterate_with_stress_unknowns(
        &mut self,
        mut u: Vec<[f64; N]>,
        load_factor: f64,
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        let mut states = timed(&mut self.statistics.assembly, || self.operator.states_near(&u, load_factor));
        self.record_initial_stiffnesses();
        let mut residuals = Vec::new();
        let mut min_mismatch = f64::INFINITY;
        let mut min_norm = f64::INFINITY;
        let mut stagnant_steps = 0;
        let earlier_factorisations = self.linear_solver.factorisations();
        for steps in 0..MAX_STEPS {
            let mut residual = vector::zeros(u.len());
            let LinearisedResidual { reactions, stress_mismatch } = timed(&mut self.statistics.assembly, || {
                self.operator.linearised_residual(&mut states, &u, load_factor, &mut residual, &mut self.jacobian)
            });
            let iterate = Iterate::new(u, load_factor, residual, reactions, self.operator.fixed());
            let external_force = self.operator.external_force_norm(load_factor, &iterate.reactions);
            let criteria = self.convergence_criteria(&iterate, load_factor);
            let tolerance = (RESIDUAL_TOLERANCE * external_force).max(criteria.round_off());
            if steps > 0 && stress_mismatch <= MISMATCH_TOLERANCE && iterate.norm <= tolerance {
                return Ok(Converged { u: iterate.u, residuals });
            }
            if steps > 0 && (stress_mismatch < min_mismatch || iterate.norm < PROGRESS_RATIO * min_norm) {
                min_mismatch = min_mismatch.min(stress_mismatch);
                min_norm = min_norm.min(iterate.norm);
                stagnant_steps = 0;
            }
            let factored_nodes = (self.linear_solver.factorisations() - earlier_factorisations) * iterate.u.len();
            let is_too_costly = steps >= MAX_STEPS_IF_UNSTABLE || factored_nodes > MAX_FACTORED_NODES_IF_UNSTABLE;
            if is_too_costly && self.has_met_instability() {
                break;
            }
            if stagnant_steps > STAGNATION_STEPS || !iterate.norm.is_finite() {
                break;
            }
            if !iterate.violates_dirichlet() {
                residuals.push(criteria.relative(iterate.norm));
            }

            // A stiff point that is far from its state gives a residual that is much larger than the external forces.
            let forcing = FORCING * (external_force / iterate.norm).min(1.0);
            self.statistics.stress_steps += 1;
            let step = self.step(&iterate, forcing, 0.0)?;
            u = iterate.u;
            if vector::max_norm(&step.correction) > SMALL_STEP * vector::max_norm(&u) {
                stagnant_steps += 1;
            }
            vector::add_scaled(&mut u, 1.0, &step.correction);
            self.impose_dirichlet_values(&mut u, load_factor);
        }
        Err(DivergedReason::NoDescent)
    }
}
