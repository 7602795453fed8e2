//! Relations such as ε = |T|ⁿ⁻¹ T, whose compliance at zero stress is zero or infinite.
//!
//! Newton's method cannot start there, so it starts from a stress of about the right size.

use tipfield_formula::{Form, Lanes};

use super::implicit::{Trial, size};
use super::{Closure, identity, nan_unless_finite};
use crate::kernel::{Components, Jacobian};
use crate::{Points, ZZ};

/// No law in any units has a scale of its own below this stress.
const MINUTE_STRESS: f64 = 1e-40;
/// The size of the start is bisected among the powers of two within this of 1, down to a factor of 2.
const EXPONENTS: f64 = 512.0;
const BISECTIONS: usize = 10;
/// It stands for an infinite stiffness.
const RIGID: f64 = 1e75;

impl<const C: usize> Closure<'_, C> {
    pub(super) fn has_no_compliance_at_rest(&mut self) -> bool {
        let zero = [Lanes::ZERO; C];
        let form = self.law.form;
        let mut compliance = |stress: f64| {
            let by_stress: Jacobian<C> = self.kernel.by_stress(&zero, &[Lanes::splat(stress); C]);
            size(&by_stress.map(|row| size(&row))).0[0]
        };
        form == Form::Implicit && !(0.5..2.0).contains(&(compliance(0.0) / compliance(MINUTE_STRESS)))
    }

    /// The stress along the strain at which the relation's residual along it changes sign.
    #[cold]
    #[inline(never)]
    pub(super) fn start_along_strain(&mut self, unstressed: &Trial<C>) -> Trial<C> {
        let length = size(&unstressed.strain);
        let direction: Components<C> = unstressed.strain.map(|e| length.select(e / length, Lanes::ZERO));
        let along = |trial: &Trial<C>| (0..C).fold(Lanes::ZERO, |sum, i| sum + trial.residual[i] * direction[i]);
        let sign = along(unstressed).map(f64::signum);
        let mut start = *unstressed;
        let mut exponent = Lanes::ZERO;
        let mut reach = EXPONENTS;
        for _ in 0..BISECTIONS {
            let mut stress = direction.map(|component| exponent.map(f64::exp2) * component);
            if self.law.is_plane_stress {
                stress[ZZ] = Lanes::ZERO;
            }
            let trial = self.trial(unstressed.strain, stress);
            let is_short = sign * along(&trial);
            start.take(is_short, &trial);
            reach /= 2.0;
            exponent = is_short.select(exponent + reach, exponent - reach);
        }
        start
    }

    /// At zero strain the stress is zero, though Newton's method cannot take a step to confirm it.
    #[cold]
    #[inline(never)]
    pub(super) fn mend_state_at_rest(&mut self, point: &mut Points<C>) {
        let zero = [Lanes::ZERO; C];
        let rest = self.trial(zero, zero);
        let mut tangent: Jacobian<C> = identity().map(|row| row.map(|entry| RIGID * entry));
        if self.law.is_plane_stress {
            tangent[ZZ] = zero;
        }
        let is_sound = point.margin + nan_unless_finite(&point.tangent.map(|row| size(&row)));
        let is_at_rest = (size(&point.strain) + size(&rest.residual)).map(|size| f64::from(size == 0.0));
        let mended = Points { strain: zero, stress: zero, tangent, margin: rest.margin };
        point.take(is_sound.select(Lanes::ZERO, is_at_rest), &mended);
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
                assert_eq!(material.at_rest().stress, Tensor::default());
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
