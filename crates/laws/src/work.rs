//! The work of the stress along straight paths of strain, at batches of material points.

use std::array::from_fn;

use tipfield_formula::Lanes;

use crate::{Hypothesis, Material, Need, Parameters, Points, XX, ZZ, elimination, multiplicity};

const MAX_NEWTON_STEPS: usize = 30;
/// Newton's method for the stress-free strain stops at a step of this fraction of the strain.
const STRAIN_TOLERANCE: f64 = 1e-10;

/// The double contraction A : B of two symmetric tensors.
#[inline(always)]
pub fn double_contraction<const C: usize>(a: &[Lanes; C], b: &[Lanes; C]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for i in 0..C {
        sum += multiplicity(i) * a[i] * b[i];
    }
    sum
}

impl Material {
    /// The sum Σ w T(ε₀ + s Δε) : Δε for each start ε₀ and change Δε, over the pairs [s, w] of `rule`. It is NaN if one of
    /// those strains is outside the law's domain.
    pub fn work_along<const C: usize>(
        &self,
        starts: &[[Lanes; C]],
        changes: &[[Lanes; C]],
        parameters: Parameters,
        rule: &[[f64; 2]],
    ) -> Vec<Lanes> {
        let mut points = vec![Points::<C>::default(); starts.len()];
        let mut sums = vec![Lanes::ZERO; starts.len()];
        for &[s, weight] in rule {
            for (k, point) in points.iter_mut().enumerate() {
                point.strain = from_fn(|i| starts[k][i] + s * changes[k][i]);
            }
            self.constitutive().evaluate(&mut points, parameters, Need::Stress);
            for (k, point) in points.iter().enumerate() {
                let power = double_contraction(&point.stress, &changes[k]);
                sums[k] += point.margin.select(weight * power, Lanes::splat(f64::NAN));
            }
        }
        sums
    }

    /// The strain at which each of `count` points has no stress at all. It is NaN where Newton's method finds none.
    pub fn stress_free_strains<const C: usize>(&self, count: usize, parameters: Parameters) -> Vec<[Lanes; C]> {
        let mut points = vec![Points::<C>::default(); count];
        let mut excesses = vec![Lanes::ONE; count];
        for _ in 0..MAX_NEWTON_STEPS {
            self.constitutive().evaluate(&mut points, parameters, Need::StressAndTangent);
            for (point, excess) in points.iter_mut().zip(&mut excesses) {
                if self.hypothesis() == Hypothesis::PlaneStress {
                    // The law itself computes ε33.
                    point.tangent[ZZ] = from_fn(|j| if j == ZZ { point.tangent[XX][XX] } else { Lanes::ZERO });
                }
                let step = elimination::solve_one(point.tangent, point.stress);
                point.strain = from_fn(|i| point.strain[i] - step[i]);
                let allowed = STRAIN_TOLERANCE.powi(2) * double_contraction(&point.strain, &point.strain);
                *excess = point.margin.select(double_contraction(&step, &step) - allowed, Lanes::ONE);
            }
            if excesses.iter().all(|excess| excess.0.iter().all(|lane| *lane <= 0.0)) {
                break;
            }
        }
        let found =
            |(point, excess): (&Points<C>, Lanes)| point.strain.map(|e| excess.select(Lanes::splat(f64::NAN), e));
        points.iter().zip(excesses).map(found).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Law, UNIFORM_PARAMETERS};

    #[test]
    fn the_stress_free_strain_of_a_heated_solid_is_its_free_expansion() {
        let law = Law::shipped("thermoelastic").unwrap();
        for hypothesis in [Hypothesis::PlaneStrain, Hypothesis::PlaneStress] {
            let material = law.material_from(&[1e3, 0.3, 50.0, 2e-5, 100.0], hypothesis).unwrap();
            let strain = material.stress_free_strains::<4>(1, UNIFORM_PARAMETERS)[0];
            for (found, expected) in strain.into_iter().zip([2e-3, 2e-3, 2e-3, 0.0]) {
                assert!((found.0[0] - expected).abs() < 1e-12, "{strain:?}");
            }
        }
    }
}
