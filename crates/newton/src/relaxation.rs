//! Relaxation of the [nonlinear zone](crate::nonlinear_zone), for a constitutive law that has become unstable there.
//!
//! Where the stress no longer grows with the strain, as after a loss of ellipticity, the Jacobian is indefinite and
//! Newton's steps point away from any stable equilibrium. So the zone is solved alone (nonlinear elimination), by
//! pseudo-transient continuation (Kelley and Keyes, 1998). It creeps toward equilibrium as a viscous solid does:
//!
//! ```text
//! (K + σ M) δu = −R
//! ```
//!
//! M is the stiffness matrix of the secant modulus at each Gauss point, and the damping σ is the reciprocal of a time
//! step. The damping falls while the equations are nearly linear along a step, so the last steps are Newton's.

use std::array::from_fn;

use tipfield_algebra::{Dof, Solver, vector};

use crate::iterate::Iterate;
use crate::iteration::{DivergedReason, Newton};
use crate::operator::{NonlinearOperator, Zone};
use crate::timed;

/// The number of steps that all relaxations on one mesh may take together.
const MAX_STEPS: usize = 1000;
/// The largest number of nodes that are relaxed.
const MAX_NODES: usize = 400;
/// The start of a relaxation counts as this many steps, because it assembles the whole Jacobian.
const STEPS_FOR_START: usize = 30;
/// Relaxation ends when the residual in the zone has fallen to this fraction, and the damping below `FINAL_DAMPING`.
const REQUIRED_REDUCTION: f64 = 0.1;
const FIRST_DAMPING: f64 = 0.25;
const FINAL_DAMPING: f64 = 1e-2;
/// If the steps need more damping than this, the zone is not approaching an equilibrium.
const MAX_DAMPING: f64 = 1e3;
/// The damping is chosen so that the linearisation error of a step is this fraction of the residual.
const TARGET_ERROR: f64 = 0.7;
/// A step with a larger linearisation error than this is rejected.
const MAX_ERROR: f64 = 2.0 * TARGET_ERROR;
/// The range of the factor by which the damping changes after a step.
const MIN_DAMPING_FACTOR: f64 = 0.2;
const MAX_DAMPING_FACTOR: f64 = 2.0;

/// A step that stays in the law's domain.
struct ZoneStep<const N: usize> {
    u: Vec<[f64; N]>,
    /// The residual at the nodes of the zone, after the step.
    residual: Vec<[f64; N]>,
    /// The part of that residual which the linearised equations do not predict, relative to the residual before.
    error: f64,
}

impl<const N: usize, S: NonlinearOperator<N>> Newton<'_, N, S> {
    /// Relaxes the nonlinear zone of `iterate`, if the law is unstable at some point. Returns whether the zone has
    /// reached equilibrium. If it has not, the displacement is unchanged.
    pub(crate) fn relax(&mut self, iterate: &mut Iterate<N>) -> Result<bool, DivergedReason<S::Location>> {
        let is_possible = self.relaxation_steps < MAX_STEPS && !iterate.violates_dirichlet();
        if !(is_possible && self.operator.has_unstable_point(&iterate.u)) {
            return Ok(false);
        }
        self.record_initial_stiffnesses();
        self.evaluate(iterate.u.clone(), iterate.load_factor, true).map_err(DivergedReason::OutsideDomain)?;
        iterate.has_jacobian = false;
        let Some(u) = self.relax_nodes(&self.nonlinear_zone(MAX_NODES), iterate)? else { return Ok(false) };
        *iterate = self.evaluate(u, iterate.load_factor, true).map_err(DivergedReason::OutsideDomain)?;
        Ok(true)
    }

    /// Whether the law has been found to be unstable at some iterate.
    pub(crate) fn has_met_instability(&self) -> bool {
        self.relaxation_steps > 0
    }

    fn relax_nodes(
        &mut self,
        nodes: &[usize],
        iterate: &Iterate<N>,
    ) -> Result<Option<Vec<[f64; N]>>, DivergedReason<S::Location>> {
        let target = REQUIRED_REDUCTION * vector::norm(&iterate.residual_at(nodes));
        let mut u = iterate.u.clone();
        let mut damping = FIRST_DAMPING;
        let mut left_domain_at = None;
        self.relaxation_steps += STEPS_FOR_START;
        while target > 0.0 && self.relaxation_steps < MAX_STEPS {
            self.relaxation_steps += 1;
            match self.step_in_zone(&u, iterate.load_factor, Zone { nodes, damping }) {
                Ok(step) if step.error <= MAX_ERROR => {
                    if damping <= FINAL_DAMPING && vector::norm(&step.residual) <= target {
                        return Ok(Some(step.u));
                    }
                    damping *= (step.error / TARGET_ERROR).sqrt().max(MIN_DAMPING_FACTOR);
                    u = step.u;
                    continue;
                }
                Err(DivergedReason::OutsideDomain(location)) => left_domain_at = Some(location),
                _ => {}
            }
            damping = (MAX_DAMPING_FACTOR * damping).max(FINAL_DAMPING);
            if damping > MAX_DAMPING {
                return left_domain_at.map_or(Ok(None), |location| Err(DivergedReason::Unstable(location)));
            }
        }
        Ok(None)
    }

    fn step_in_zone(
        &mut self,
        u: &[[f64; N]],
        load_factor: f64,
        zone: Zone,
    ) -> Result<ZoneStep<N>, DivergedReason<S::Location>> {
        let before = self.zone_residual(u, load_factor, zone, true)?;
        let solve = || self.linear_solver.solve_at_nodes(&self.jacobian, zone.nodes, &before);
        let step = timed(&mut self.statistics.linear, solve).ok_or(DivergedReason::Singular)?;
        let moved = |fraction: f64| {
            let mut u = u.to_vec();
            for (&node, step) in zone.nodes.iter().zip(&step) {
                u[node] = from_fn(|i| u[node][i] - fraction * step[i]);
            }
            u
        };
        let [halfway, mut u] = [0.5, 1.0].map(moved);
        self.impose_dirichlet_values(&mut u, load_factor);
        let residual = self.zone_residual(&u, load_factor, zone, false)?;
        // The quadratic term of the residual along the step is twice its second difference.
        let mut difference = residual.clone();
        vector::add_scaled(&mut difference, -2.0, &self.zone_residual(&halfway, load_factor, zone, false)?);
        vector::add_scaled(&mut difference, 1.0, &before);
        Ok(ZoneStep { u, residual, error: 2.0 * vector::norm(&difference) / vector::norm(&before) })
    }

    /// The residual at the nodes of a zone.
    fn zone_residual(
        &mut self,
        u: &[[f64; N]],
        load_factor: f64,
        zone: Zone,
        with_jacobian: bool,
    ) -> Result<Vec<[f64; N]>, DivergedReason<S::Location>> {
        timed(&mut self.statistics.assembly, || {
            let mut residual = vec![[0.0; N]; u.len()];
            let jacobian = with_jacobian.then_some(&mut self.jacobian);
            self.operator
                .residual_in_zone(u, load_factor, zone, &mut residual, jacobian)
                .map_err(DivergedReason::OutsideDomain)?;
            Dof::zero(self.operator.fixed(), &mut residual);
            Ok(zone.nodes.iter().map(|&node| residual[node]).collect())
        })
    }
}
