//! Implicit relations such as ε = |T|ⁿ⁻¹ T, whose compliance at zero stress is zero or infinite.
//!
//! Newton's method cannot start from zero stress for these, so it starts from a stress of about the right magnitude.

use tipfield_formula::{Form, Lanes};

use super::newton::{Trial, norm_1};
use super::{LocalSolver, identity, nan_unless_finite};
use crate::kernel::{Components, Jacobian};
use crate::{Points, ZZ};

/// A stress that is smaller than the stress scale of any law, in any units.
const TINY_STRESS: f64 = 1e-40;
/// The magnitude of the initial guess is found by bisection of its binary exponent between plus and minus this value,
/// to within a factor of 2.
const MAX_EXPONENT: f64 = 512.0;
const BISECTIONS: usize = 10;
/// A finite value that represents an infinite stiffness.
const RIGID_STIFFNESS: f64 = 1e75;

impl<const C: usize> LocalSolver<'_, C> {
    pub(super) fn has_singular_initial_compliance(&mut self) -> bool {
        let zero = [Lanes::ZERO; C];
        let form = self.law.form;
        let mut compliance = |stress: f64| {
            let by_stress: Jacobian<C> = self.kernel.by_stress(&zero, &[Lanes::splat(stress); C]);
            norm_1(&by_stress.map(|row| norm_1(&row))).0[0]
        };
        form == Form::Implicit && !(0.5..2.0).contains(&(compliance(0.0) / compliance(TINY_STRESS)))
    }

    /// An initial guess: the stress parallel to the strain at which the residual in that direction changes sign.
    #[cold]
    #[inline(never)]
    pub(super) fn start_along_strain(&mut self, unstressed: &Trial<C>) -> Trial<C> {
        let length = norm_1(&unstressed.strain);
        let direction: Components<C> = unstressed.strain.map(|e| length.select(e / length, Lanes::ZERO));
        let along = |trial: &Trial<C>| (0..C).fold(Lanes::ZERO, |sum, i| sum + trial.residual[i] * direction[i]);
        let sign = along(unstressed).map(f64::signum);
        let mut start = *unstressed;
        let mut exponent = Lanes::ZERO;
        let mut half_width = MAX_EXPONENT;
        for _ in 0..BISECTIONS {
            let mut stress = direction.map(|component| exponent.map(f64::exp2) * component);
            if self.law.is_plane_stress {
                stress[ZZ] = Lanes::ZERO;
            }
            let trial = self.trial(unstressed.strain, stress);
            let is_below_root = sign * along(&trial);
            start.assign_where(is_below_root, &trial);
            half_width /= 2.0;
            exponent = is_below_root.select(exponent + half_width, exponent - half_width);
        }
        start
    }

    /// Sets the stress to zero at zero strain, where Newton's method cannot take a step to confirm that solution.
    #[cold]
    #[inline(never)]
    pub(super) fn repair_zero_strain_state(&mut self, point: &mut Points<C>) {
        let zero = [Lanes::ZERO; C];
        let unstrained = self.trial(zero, zero);
        let mut tangent: Jacobian<C> = identity().map(|row| row.map(|entry| RIGID_STIFFNESS * entry));
        if self.law.is_plane_stress {
            tangent[ZZ] = zero;
        }
        let is_valid = point.margin + nan_unless_finite(&point.tangent.map(|row| norm_1(&row)));
        let is_unstrained = (norm_1(&point.strain) + norm_1(&unstrained.residual)).map(|norm| f64::from(norm == 0.0));
        let repaired = Points { strain: zero, stress: zero, tangent, margin: unstrained.margin };
        point.assign_where(is_valid.select(Lanes::ZERO, is_unstrained), &repaired);
    }
}

#[cfg(test)]
mod tests {
    use crate::{Hypothesis, Law, Tensor};

    #[test]
    fn a_power_of_the_stress_is_inverted_at_any_size() {
        for hypothesis in [Hypothesis::PlaneStrain, Hypothesis::PlaneStress] {
            for (factor, n) in [("norm(T)^-0.5", 0.5), ("norm(T)^0.2", 1.2), ("ddot(T, T)", 3.0), ("norm(T)^9", 10.0)] {
                let law = Law::parse("law.yaml", &format!("relation: eps - {factor}*T")).unwrap();
                let material = law.material(&[], hypothesis).unwrap();
                assert_eq!(material.at_zero_strain().stress, Tensor::default());
                for size in [1e-20, 1e-3, 1e9] {
                    let strain = size * Tensor::new(1.0, -0.3, 0.0, 0.7);
                    let expected = strain.norm().powf(1.0 / n - 1.0) * strain;
                    let found = material.at(strain).unwrap().stress;
                    assert!((found - expected).norm() < 1e-12 * expected.norm(), "{factor} at {size}");
                }
            }
        }
    }
}
