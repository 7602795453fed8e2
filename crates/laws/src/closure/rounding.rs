//! What rounding in a law's formula does to the state that is found from it.
//!
//! A formula such as `1 - 1/(1 + x)` has an error of 1e-16 however small x is. At small strains, or where the stress
//! is a small difference, Newton's steps then never become negligible beside the stress.

use tipfield_formula::{LANES, Lanes, Number, Rounded};

use super::implicit::{Trial, size};
use super::{Closure, elimination, identity};
use crate::kernel::Jacobian;
use crate::{Points, ZZ};

/// A residual within this many times the bound on its rounding error cannot be told from zero.
const RESIDUAL_ALLOWANCE: f64 = 4.0;
/// How many times more a residual may move the unknowns than it would at the start, where the stress is zero.
const AMPLIFICATION: f64 = 1e3;
/// A stress that runs away grows by far more than this share of itself in each step.
const NO_RUNAWAY: f64 = 1e-4;

impl<const C: usize> Closure<'_, C> {
    /// 1 in the lanes where Newton's method, from `start`, has come as near to a solution as rounding lets it.
    ///
    /// A small residual alone would not show that: toward a limiting strain it fades while the stress runs away. So the
    /// next step must also be no more than rounding would cause at the start, or else be small beside the stress.
    #[cold]
    #[inline(never)]
    pub(super) fn is_solved_to_rounding(&mut self, start: &Trial<C>, now: &Trial<C>) -> Lanes {
        let rounding = self.rounding_of_residual(now);
        let residual = size(&now.residual);
        let step = elimination::solve_one(self.by_unknowns(now), now.residual);
        let sensitivity = sensitivity(self.by_unknowns(start));
        Lanes::from_fn(|lane| {
            let is_noise = |i: usize| {
                let noise = AMPLIFICATION * sensitivity[i].0[lane] * rounding.0[lane];
                noise.is_finite() && step[i].0[lane].abs() <= noise
            };
            let is_small = self.is_within(NO_RUNAWAY, now, &step).0[lane] > 0.0;
            let stays = is_small || (0..C).all(is_noise);
            f64::from(residual.0[lane] <= RESIDUAL_ALLOWANCE * rounding.0[lane] && stays)
        })
    }

    pub(super) fn rounding_of_stress(&mut self, points: &Points<C>) -> Lanes {
        let state = self.trial(points.strain, points.stress);
        if self.law.is_direct() {
            return self.rounding_of_residual(&state);
        }
        let mut sensitivity = sensitivity(self.by_unknowns(&state));
        if self.law.is_plane_stress {
            sensitivity[ZZ] = Lanes::ZERO;
        }
        size(&sensitivity) * self.rounding_of_residual(&state)
    }

    /// A bound on the rounding error of the law's formula, summed over its components.
    fn rounding_of_residual(&self, at: &Trial<C>) -> Lanes {
        let mut registers = self.law.formula.registers();
        let mut rounding = Lanes::ZERO;
        for lane in 0..LANES {
            let parameters: Vec<_> = self.parameters.iter().map(|value| Rounded::constant(value.0[lane])).collect();
            self.law.formula.set_parameters(&mut registers, &parameters);
            // What the parameters alone decide is the same at every strain, so its rounding is no noise.
            for register in &mut registers {
                register.error = 0.0;
            }
            // An unknown can be no nearer to its solution than its last digit.
            let stored = |component: &Lanes| Rounded::nearest(component.0[lane]);
            let variables: Vec<Rounded> = at.strain.iter().chain(&at.stress).map(stored).collect();
            self.law.formula.run(&mut registers, &variables);
            rounding.0[lane] = (0..C).map(|i| self.law.formula.result(&registers, i).error).sum();
        }
        rounding
    }
}

/// The most that each unknown changes for a residual of size 1.
fn sensitivity<const C: usize>(by_unknowns: Jacobian<C>) -> [Lanes; C] {
    elimination::solve(by_unknowns, identity()).map(|row| size(&row))
}

#[cfg(test)]
mod tests {
    use crate::{Hypothesis, Law, Material, Tensor};

    fn material(text: &str, hypothesis: Hypothesis) -> Material {
        Law::parse("law.yaml", text).unwrap().material(&[], hypothesis).unwrap()
    }

    #[test]
    fn a_law_that_cancels_has_the_state_of_its_stable_twin_at_any_small_strain() {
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
                let bounds = material.stress_rounding(&states);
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
    fn a_residual_that_fades_toward_a_limiting_strain_is_no_solution() {
        // The strain's trace tends to 1 as the stress grows without bound.
        let limited = material("relation: dev(eps - T) + (tr(eps) - tanh(tr(T)))*I", Hypothesis::PlaneStrain);
        assert!(limited.at(Tensor::new(0.99, 0.0, 0.0, 0.0)).is_some());
        for beyond in [1.0f64.next_up(), 1.0 + 1e-14, 1.01] {
            assert!(limited.at(Tensor::new(beyond, 0.0, 0.0, 0.0)).is_none(), "{beyond}");
        }
    }
}
