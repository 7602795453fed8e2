//! Newton's method at a material point, for implicit laws and for plane stress.
//!
//! Write the law as g(ε, T) = 0, where an explicit law has g = f(ε) − T. Half of the components are given. The other
//! half are the unknowns z: the stress, or in plane stress (T11, T22, ε33, T21). Once g = 0, the implicit function
//! theorem gives the consistent tangent
//!
//! ```text
//! ∂z/∂ε = −(∂g/∂z)⁻¹ ∂g/∂ε
//! ```
//!
//! which in plane stress is the condensed tangent.

use tipfield_formula::{Form, Lanes};

use super::{LocalSolver, nan_unless_finite};
use crate::kernel::{Components, Jacobian};
use crate::{Need, Points, XX, XY, YY, ZZ, elimination};

const MAX_ITERATIONS: usize = 60;
const MAX_HALVINGS: usize = 30;
/// The tolerance on the relative step. After so small a step, quadratic convergence leaves only rounding error.
const STEP_TOLERANCE: f64 = 1e-9;

/// A trial solution in each lane.
#[derive(Clone, Copy)]
pub(super) struct Trial<const C: usize> {
    pub strain: Components<C>,
    pub stress: Components<C>,
    pub residual: Components<C>,
    pub margin: Lanes,
}

impl<const C: usize> Trial<C> {
    /// Copies `other` in the lanes where `mask` is above zero.
    #[inline(always)]
    pub fn assign_where(&mut self, mask: Lanes, other: &Self) {
        for i in 0..C {
            self.strain[i] = mask.select(other.strain[i], self.strain[i]);
            self.stress[i] = mask.select(other.stress[i], self.stress[i]);
            self.residual[i] = mask.select(other.residual[i], self.residual[i]);
        }
        self.margin = mask.select(other.margin, self.margin);
    }
}

impl<const C: usize> LocalSolver<'_, C> {
    #[inline(always)]
    pub(super) fn solve(&mut self, point: &mut Points<C>, need: Need) {
        let mut strain = point.strain;
        if self.law.is_plane_stress {
            strain[ZZ] = self.law.thickness_strain_ratios[XX] * strain[XX]
                + self.law.thickness_strain_ratios[YY] * strain[YY]
                + self.law.thickness_strain_ratios[XY] * strain[XY];
        }
        let mut start = self.trial(strain, [Lanes::ZERO; C]);
        if self.law.is_power_law {
            start = self.start_along_strain(&start);
        }
        let mut current = start;
        // These masks are 1 in the lanes that are still iterating, and in the lanes that have converged.
        let mut active = Lanes::ONE;
        let mut converged = Lanes::ZERO;
        for _ in 0..MAX_ITERATIONS {
            let mut step = elimination::solve_one(self.residual_jacobian(&current), current.residual);
            for i in 0..C {
                step[i] = -step[i];
            }
            let is_step_small = self.is_within(STEP_TOLERANCE, &current, &step);
            let moved = self.backtrack(&mut current, &step, active, is_step_small);
            converged += moved * is_step_small;
            active = moved * (1.0 - is_step_small);
            if active == Lanes::ZERO {
                break;
            }
        }
        if !converged.all_positive() {
            converged += self.is_solved_to_rounding(&start, &current);
        }
        point.strain = current.strain;
        point.stress = current.stress;
        point.margin = converged.select(current.margin + nan_unless_finite(&current.stress), -Lanes::ONE);
        if need == Need::StressAndTangent {
            point.tangent = self.tangent(&current);
        }
        if self.law.is_power_law {
            self.repair_zero_strain_state(point);
        }
    }

    #[inline(always)]
    pub(super) fn trial(&mut self, strain: Components<C>, stress: Components<C>) -> Trial<C> {
        let (mut residual, margin) = self.kernel.value(&strain, &stress);
        if self.law.form == Form::Explicit {
            for i in 0..C {
                residual[i] = residual[i] - stress[i];
            }
        }
        Trial { strain, stress, residual, margin }
    }

    /// The Jacobian ∂g/∂z of the residual with respect to the unknowns.
    #[inline(always)]
    pub(super) fn residual_jacobian(&mut self, at: &Trial<C>) -> Jacobian<C> {
        let mut jacobian = [[Lanes::ZERO; C]; C];
        match self.law.form {
            Form::Explicit => {
                for i in 0..C {
                    jacobian[i][i] = -Lanes::ONE;
                }
            }
            Form::Implicit => jacobian = self.kernel.by_stress(&at.strain, &at.stress),
        }
        if self.law.is_plane_stress {
            let by_strain = self.kernel.by_strain(&at.strain, &at.stress);
            for i in 0..C {
                jacobian[i][ZZ] = by_strain[i][ZZ];
            }
        }
        jacobian
    }

    /// A mask that is 1 in the lanes where the step is at most `tolerance` relative to the state, and 0 elsewhere.
    #[inline(always)]
    pub(super) fn is_within(&self, tolerance: f64, at: &Trial<C>, step: &Components<C>) -> Lanes {
        let mut stress_step = *step;
        let mut strain_step = Lanes::ZERO;
        if self.law.is_plane_stress {
            stress_step[ZZ] = Lanes::ZERO;
            strain_step = step[ZZ];
        }
        let stress_excess = norm_1(&stress_step) - tolerance * norm_1(&at.stress);
        let strain_excess = strain_step.abs() - tolerance * norm_1(&at.strain);
        stress_excess.zip(strain_excess, |a, b| f64::from(a <= 0.0 && b <= 0.0))
    }

    /// A backtracking line search: halves the step of each active lane until the residual decreases and the state stays
    /// in the law's domain. Returns 1 in the lanes that moved.
    #[inline(always)]
    fn backtrack(
        &mut self,
        current: &mut Trial<C>,
        step: &Components<C>,
        active: Lanes,
        is_step_small: Lanes,
    ) -> Lanes {
        let start = *current;
        let usable =
            active.zip(nan_unless_finite(step), |active, nan_or_zero| f64::from(active > 0.0 && nan_or_zero == 0.0));
        let mut pending = usable;
        let mut length = 1.0;
        for _ in 0..MAX_HALVINGS {
            let mut strain = start.strain;
            let mut stress = start.stress;
            for i in 0..C {
                if i == ZZ && self.law.is_plane_stress {
                    strain[i] += length * step[i];
                } else {
                    stress[i] += length * step[i];
                }
            }
            let trial = self.trial(strain, stress);
            let better = (norm_1(&start.residual) - norm_1(&trial.residual)).select(Lanes::ONE, is_step_small);
            let inside = start.margin.select(trial.margin.select(Lanes::ONE, Lanes::ZERO), Lanes::ONE);
            let accepted = pending * better * inside;
            current.assign_where(accepted, &trial);
            pending = pending - accepted;
            length /= 2.0;
            if pending == Lanes::ZERO {
                break;
            }
        }
        usable - pending
    }

    #[inline(always)]
    pub(super) fn tangent(&mut self, at: &Trial<C>) -> Jacobian<C> {
        let by_strain = self.kernel.by_strain(&at.strain, &at.stress);
        let mut tangent = elimination::solve(self.residual_jacobian(at), by_strain);
        for i in 0..C {
            for j in 0..C {
                let condensed = self.law.is_plane_stress && (i == ZZ || j == ZZ);
                tangent[i][j] = if condensed { Lanes::ZERO } else { -tangent[i][j] };
            }
        }
        tangent
    }

    /// The change in the stress of a solved state when g changes by `residual_change` and the given strains are fixed.
    pub(super) fn change_of_stress(&mut self, points: &Points<C>, residual_change: Components<C>) -> Components<C> {
        let state = self.trial(points.strain, points.stress);
        let mut change = elimination::solve_one(self.residual_jacobian(&state), residual_change).map(|change| -change);
        if self.law.is_plane_stress {
            change[ZZ] = Lanes::ZERO;
        }
        change
    }
}

/// The 1-norm of the components.
#[inline(always)]
pub(super) fn norm_1<const C: usize>(components: &Components<C>) -> Lanes {
    let mut sum = components[0].abs();
    for i in 1..C {
        sum += components[i].abs();
    }
    sum
}

#[cfg(test)]
mod tests {
    use crate::{Hypothesis, Law, Material, Tensor, XX, XY, YY, ZZ};

    fn material(text: &str, hypothesis: Hypothesis) -> Material {
        Law::parse("law.yaml", text).unwrap().material(&[], hypothesis).unwrap()
    }

    #[track_caller]
    fn assert_close(found: &[f64], expected: &[f64]) {
        let is_close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-11 * (1.0 + expected.abs());
        assert!(found.iter().zip(expected).all(is_close), "{found:?} for {expected:?}");
    }

    #[test]
    fn a_relation_gives_the_stress_and_tangent_of_its_inverse_up_to_its_limit() {
        for hypothesis in [Hypothesis::PlaneStrain, Hypothesis::PlaneStress] {
            let implicit = material("relation: eps - T/sqrt(1 + ddot(T, T))", hypothesis);
            let explicit = material("stress: eps/sqrt(1 - ddot(eps, eps))", hypothesis);
            // These strains are in one batch of lanes, and need from one step to many. The last two are past the limit.
            let sizes = [0.0, 1e-9, 0.1, 0.5, 0.9, 0.99, -0.999, 1.001, 5.0];
            let strains = sizes.map(|size| size * Tensor::new(0.7, -0.1, 0.0, 0.5));
            for (size, (strain, found)) in sizes.into_iter().zip(strains.into_iter().zip(implicit.at_each(&strains))) {
                assert_eq!(found.is_some(), size < 1.0, "{size}");
                if let Some(found) = found {
                    let expected = explicit.at(strain).unwrap();
                    assert_close(&found.stress.components(), &expected.stress.components());
                    assert_close(found.tangent.as_flattened(), expected.tangent.as_flattened());
                }
            }
        }
    }

    #[test]
    fn steps_that_overshoot_are_halved() {
        // Full Newton steps from zero diverge on this arctangent.
        let law = material("relation: dev(eps - T) + (tr(eps) - atan(tr(T) - 5) - atan(5))*I", Hypothesis::PlaneStrain);
        assert_close(&[law.at(Tensor::new(5f64.atan(), 0.0, 0.0, 0.0)).unwrap().stress.trace()], &[5.0]);
    }

    #[test]
    fn steps_stay_on_this_side_of_a_named_pole() {
        let text = "relation: dev(eps - T) + (tr(eps) - tr(T)/(1 - tr(T)))*I\npositive: [1 - tr(T)]";
        let state = material(text, Hypothesis::PlaneStrain).at(Tensor::new(9.0, 0.0, 0.0, 0.0)).unwrap();
        assert_close(&[state.stress.trace()], &[0.9]);
    }

    #[test]
    fn plane_stress_condenses_hookes_law() {
        // E = 15/2 and ν = 1/4, so E/(1 − ν²) = 8.
        for text in ["stress: 6*eps + 3*tr(eps)*I", "relation: 7.5*eps - 1.25*T + 0.25*tr(T)*I"] {
            let state = material(text, Hypothesis::PlaneStress).at(Tensor::new(1.0, 2.0, 99.0, 3.0)).unwrap();
            assert_close(&state.strain.leading::<4>(), &[1.0, 2.0, -1.0, 3.0]);
            assert_close(&state.stress.leading::<4>(), &[12.0, 18.0, 0.0, 18.0]);
            assert_close(&state.tangent[XX], &[8.0, 2.0, 0.0, 0.0]);
            assert_close(&state.tangent[YY], &[2.0, 8.0, 0.0, 0.0]);
            assert_close(&state.tangent[ZZ], &[0.0; 4]);
            assert_close(&state.tangent[XY], &[0.0, 0.0, 0.0, 6.0]);
        }
    }

    #[test]
    fn plane_stress_finds_a_nonlinear_thickness_strain() {
        // T33 = ε33 + (tr ε)³ vanishes at ε33 = −8, where tr ε = 2.
        let law = material("stress: eps + tr(eps)^3*I", Hypothesis::PlaneStress);
        let state = law.at(Tensor::new(4.0, 6.0, 0.0, 0.0)).unwrap();
        assert_close(&[state.strain.zz, state.stress.xx, state.tangent[XX][YY]], &[-8.0, 12.0, 12.0 / 13.0]);
    }
}
