//! The effect of rounding errors in a law's formula on the solution of the local constitutive solve.
//!
//! A formula such as `1 - 1/(1 + x)` has an error of 1e-16 however small x is. At small strains, or where the stress is
//! a small difference, the Newton steps then never become negligible relative to the stress.

use tipfield_formula::{LANES, Lanes, Number, Rounded};

use super::newton::{Trial, norm_1};
use super::{LocalSolver, identity};
use crate::kernel::Jacobian;
use crate::{Points, ZZ, elimination};

/// A residual within this multiple of the bound on its rounding error cannot be distinguished from zero.
const RESIDUAL_SAFETY_FACTOR: f64 = 4.0;
/// The factor by which the sensitivity of the unknowns to the residual may exceed its value at the initial guess.
const MAX_AMPLIFICATION: f64 = 1e3;
/// A diverging stress grows by far more than this fraction of itself in each step.
const DIVERGENCE_THRESHOLD: f64 = 1e-4;

impl<const C: usize> LocalSolver<'_, C> {
    /// A mask that is 1 in the lanes where Newton's method, begun at `start`, has converged as far as rounding errors
    /// allow.
    ///
    /// A small residual is not sufficient: near a limiting strain it tends to zero while the stress diverges. So the
    /// next step must also be either small relative to the stress, or no larger than rounding errors would cause at
    /// `start`.
    #[cold]
    #[inline(never)]
    pub(super) fn is_solved_to_rounding(&mut self, start: &Trial<C>, current: &Trial<C>) -> Lanes {
        let rounding = self.residual_rounding_error(current);
        let residual = norm_1(&current.residual);
        let step = elimination::solve_one(self.residual_jacobian(current), current.residual);
        let sensitivity = sensitivity(self.residual_jacobian(start));
        Lanes::from_fn(|lane| {
            let is_rounding_error = |i: usize| {
                let step_error = MAX_AMPLIFICATION * sensitivity[i].0[lane] * rounding.0[lane];
                step_error.is_finite() && step[i].0[lane].abs() <= step_error
            };
            let is_small = self.is_within(DIVERGENCE_THRESHOLD, current, &step).0[lane] > 0.0;
            let is_stationary = is_small || (0..C).all(is_rounding_error);
            f64::from(residual.0[lane] <= RESIDUAL_SAFETY_FACTOR * rounding.0[lane] && is_stationary)
        })
    }

    pub(super) fn stress_rounding_error(&mut self, points: &Points<C>) -> Lanes {
        let state = self.trial(points.strain, points.stress);
        if self.law.is_direct() {
            return self.residual_rounding_error(&state);
        }
        let mut sensitivity = sensitivity(self.residual_jacobian(&state));
        if self.law.is_plane_stress {
            sensitivity[ZZ] = Lanes::ZERO;
        }
        norm_1(&sensitivity) * self.residual_rounding_error(&state)
    }

    /// A bound on the rounding error of the law's formula, summed over its components.
    fn residual_rounding_error(&self, at: &Trial<C>) -> Lanes {
        let mut registers = self.law.formula.registers();
        let mut rounding = Lanes::ZERO;
        for lane in 0..LANES {
            let parameters: Vec<_> = self.parameters.iter().map(|value| Rounded::constant(value.0[lane])).collect();
            self.law.formula.set_parameters(&mut registers, &parameters);
            // A term that depends only on the parameters is the same at every strain, so it is treated as exact.
            for register in &mut registers {
                register.error = 0.0;
            }
            // Each unknown has an error of at least one machine epsilon, relative to its value.
            let stored = |component: &Lanes| Rounded::nearest(component.0[lane]);
            let variables: Vec<Rounded> = at.strain.iter().chain(&at.stress).map(stored).collect();
            self.law.formula.run(&mut registers, &variables);
            rounding.0[lane] = (0..C).map(|i| self.law.formula.result(&registers, i).error).sum();
        }
        rounding
    }
}

/// The maximum change of each unknown for a residual of norm 1.
fn sensitivity<const C: usize>(residual_jacobian: Jacobian<C>) -> [Lanes; C] {
    elimination::solve(residual_jacobian, identity()).map(|row| norm_1(&row))
}

#[cfg(test)]
mod tests {
    use crate::{Hypothesis, Law, Material, Tensor};

    fn material(text: &str, hypothesis: Hypothesis) -> Material {
        Law::parse("law.yaml", text).unwrap().material(&[], hypothesis).unwrap()
    }

    #[test]
    fn a_law_with_cancellation_agrees_with_its_stable_form_at_any_small_strain() {
        for (cancelling, stable) in [
            ("relation: eps - (1 - 1/(1 + tr(T)))*I - T", "relation: eps - tr(T)/(1 + tr(T))*I - T"),
            ("relation: eps - (exp(tr(T)) - 1)*I - T", "relation: eps - 2*exp(tr(T)/2)*sinh(tr(T)/2)*I - T"),
            ("stress: eps + (1 - 1/(1 + tr(eps)))*I", "stress: eps + tr(eps)/(1 + tr(eps))*I"),
        ] {
            for hypothesis in [Hypothesis::PlaneStrain, Hypothesis::PlaneStress] {
                let [cancelling, stable] = [cancelling, stable].map(|text| material(text, hypothesis));
                for power in 4..100 {
                    let size = 0.6f64.powi(power);
                    let strain = Tensor::new(size, -0.3 * size, 0.0, 0.7 * size);
                    let found = cancelling.at(strain).unwrap().stress.components();
                    let expected = stable.at(strain).unwrap().stress.components();
                    assert!((0..4).all(|i| (found[i] - expected[i]).abs() < 5e-15), "{found:?} for {expected:?}");
                }
            }
        }
    }

    #[test]
    fn the_bound_on_a_stress_is_that_of_the_terms_that_cancel_in_it() {
        for text in ["stress: 1e6*((eps + I) - I)", "relation: (eps + I) - I - T/1e6"] {
            for hypothesis in [Hypothesis::PlaneStrain, Hypothesis::PlaneStress] {
                let material = material(text, hypothesis);
                let states = [material.at(Tensor::new(1e-9, 0.0, 0.0, 0.0)).unwrap(); 9];
                let bounds = material.stress_rounding_errors(&states);
                let error = (states[0].stress.xx - 1e-3).abs();
                assert!(bounds.len() == 9 && error <= bounds[8] && bounds[8] < 2e7 * f64::EPSILON, "{bounds:?}");
            }
        }
    }

    #[test]
    fn a_thermal_strain_is_free_of_stress_in_plane_stress() {
        let text = "let: {e: eps - 0.0013*I}\nstress: 700*e + 300*tr(e)*I";
        let state = material(text, Hypothesis::PlaneStress).at(Tensor::new(0.0013, 0.0013, 0.0, 0.0)).unwrap();
        assert!(state.stress.xx.abs() < 1e-14 && (state.strain.zz - 0.0013).abs() < 1e-17);
    }

    #[test]
    fn a_vanishing_residual_beyond_a_limiting_strain_is_not_a_solution() {
        // The strain's trace tends to 1 as the stress grows without bound.
        let limited = material("relation: dev(eps - T) + (tr(eps) - tanh(tr(T)))*I", Hypothesis::PlaneStrain);
        assert!(limited.at(Tensor::new(0.99, 0.0, 0.0, 0.0)).is_some());
        for beyond in [1.0f64.next_up(), 1.0 + 1e-14, 1.01] {
            assert!(limited.at(Tensor::new(beyond, 0.0, 0.0, 0.0)).is_none(), "{beyond}");
        }
    }
}
