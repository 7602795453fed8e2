//! Newton's method with the stress at each Gauss point as an unknown, beside the displacement.
//!
//! Near a limiting strain, steps on the displacement alone must all be shortened to keep one point inside the law's
//! domain. Here each point keeps a state of its own on the law. A step solves the usual sparse system with the law
//! linearised about those states, and is always taken whole. Then each state moves by itself, as far as it safely can.

use tipfield_algebra::{Solver, vector};

use super::iteration::{Converged, DivergedReason, Iterate, Newton};
use super::timed;
use crate::nonlinear_operator::{LinearisedResidual, NonlinearOperator};

const MAX_STEPS: usize = 100;
/// The iteration is given up after this many steps with no new least misfit, nor a residual below this share of its least.
const STALL_STEPS: usize = 15;
const HEADWAY: f64 = 0.9;
/// A step that moves the body by less than this share does not count toward those. The stress at a tip may still have
/// far to climb, and the misfit grows until it is there.
const SETTLED: f64 = 5e-3;
/// Below this misfit the strain of the displacement is so near each state's that the law holds there too.
const FITS: f64 = 1e-3;
/// The same for the residual, as a share of the forces that act.
const BALANCES: f64 = 1e-4;
/// The relative accuracy of each linear solve.
const FORCING: f64 = 1e-3;

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Iterates from `u`, which may lie outside the law's domain, until steps on the displacement alone can finish.
    pub(super) fn converge_with_stresses(
        &mut self,
        mut u: Vec<[f64; N]>,
        load_factor: f64,
    ) -> Result<Converged<N>, DivergedReason<S::Location>> {
        let mut states = timed(&mut self.statistics.assembly, || self.operator.states_near(&u, load_factor));
        self.linear_solver.expect_stiff_nodes();
        let mut residuals = Vec::new();
        let mut least_misfit = f64::INFINITY;
        let mut least_norm = f64::INFINITY;
        let mut idle_steps = 0;
        for steps in 0..MAX_STEPS {
            let mut residual = vector::zeros(u.len());
            let LinearisedResidual { reactions, misfit } = timed(&mut self.statistics.assembly, || {
                self.operator.linearised_residual(&mut states, &u, load_factor, &mut residual, &mut self.jacobian)
            });
            let iterate = Iterate::new(u, residual, reactions, self.operator.fixed());
            let acting = self.operator.external_force_norm(load_factor, &iterate.reactions);
            if steps > 0 && misfit <= FITS && iterate.norm <= BALANCES * acting {
                return Ok(Converged { u: iterate.u, residuals });
            }
            if steps > 0 && (misfit < least_misfit || iterate.norm < HEADWAY * least_norm) {
                least_misfit = least_misfit.min(misfit);
                least_norm = least_norm.min(iterate.norm);
                idle_steps = 0;
            }
            if idle_steps > STALL_STEPS || !iterate.norm.is_finite() {
                break;
            }
            if !iterate.has_gap() {
                residuals.push(self.convergence_criteria(&iterate, load_factor).relative(iterate.norm));
            }

            // A stiff point that is far from its state makes a residual far above the forces that must balance.
            let forcing = FORCING * (acting / iterate.norm).min(1.0);
            self.statistics.stress_steps += 1;
            let step = self.step(&iterate, forcing, 0.0)?;
            u = iterate.u;
            if vector::max_norm(&step.change) > SETTLED * vector::max_norm(&u) {
                idle_steps += 1;
            }
            vector::add_scaled(&mut u, 1.0, &step.change);
            self.impose(&mut u, load_factor);
        }
        Err(DivergedReason::NoDescent)
    }
}
