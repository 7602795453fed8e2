//! The ellipticity margin: how far a tangent stiffness is from loss of ellipticity.
//!
//! The equations are elliptic while the acoustic tensor Q(n) = n·C·n has a positive determinant for every unit
//! vector n of the plane. The margin is
//!
//! ```text
//! min over n of det Q(n) / (s² det Q₀)
//! ```
//!
//! where Q₀ belongs to the unstrained material, and s is the mean shear stiffness divided by its unstrained value, but
//! at least 0.1. The division by s² prevents a uniform softening from counting as a loss of ellipticity. For the
//! density-dependent law s = 1/d, and the margin is 1 − max eig(βT)/(λ + 2μ). If the material is anisotropic, det Q₀ is
//! the mean over n. In anti-plane shear Q is a scalar, and s replaces s². In [three dimensions](super::acoustic) n is
//! any direction, and s³ replaces s².

use std::f64::consts::TAU;

use tipfield_formula::{LANES, Lanes};

use crate::acoustic::{self, AcousticTensor};
use crate::{Hypothesis, Material, Response, XX, XY, XZ, YY, YZ};

/// The lower limit of s, the shear stiffness relative to its unstrained value.
const MIN_SHEAR_RATIO: f64 = 0.1;
/// A harmonic that changes the margin by less than this value is ignored.
const NEGLIGIBLE: f64 = 1e-9;
/// The number of Newton steps toward each minimum over the angle.
const NEWTON_STEPS: usize = 5;

/// Computes the ellipticity margin of tangents, relative to the tangent of the unstrained material.
#[derive(Clone, Copy, Debug)]
pub struct Ellipticity {
    hypothesis: Hypothesis,
    shear: Lanes,
    determinant: Lanes,
}

impl Ellipticity {
    pub fn new(material: &Material) -> Self {
        Self::from_reference_tangent(&material.at_zero_strain().points::<6>().tangent, material.hypothesis())
    }

    /// Takes the tangent at zero strain in each lane as the reference.
    #[inline(always)]
    pub fn from_reference_tangent<const C: usize>(tangent: &[[Lanes; C]; C], hypothesis: Hypothesis) -> Self {
        if hypothesis == Hypothesis::AntiPlane {
            let [shear, _] = anti_plane_stiffness(tangent);
            return Self { hypothesis, shear, determinant: shear.abs() };
        }
        if C > YZ && hypothesis == Hypothesis::Solid {
            return Self {
                hypothesis,
                shear: acoustic::shear(tangent),
                determinant: AcousticTensor::of(tangent).samples().mean().abs(),
            };
        }
        let shear = shear(tangent);
        let determinant = harmonics(tangent)[0];
        // A law that is not elliptic at zero strain has a margin of −1 there. Both eigenvalues of Q₀ may be negative.
        let determinant = determinant.least(-shear).select(-determinant, determinant.abs());
        Self { hypothesis, shear, determinant }
    }

    /// The ellipticity margin in each lane. Where it is above `ceiling`, the result may instead be a cheaper lower
    /// bound that is also above `ceiling`.
    #[inline(always)]
    pub fn margin<const C: usize>(&self, tangent: &[[Lanes; C]; C], ceiling: f64) -> Lanes {
        if C > YZ && self.hypothesis == Hypothesis::Solid {
            let softening = self.softening(acoustic::shear(tangent));
            let scale = softening * softening * softening * self.determinant;
            return AcousticTensor::of(tangent).minimum_determinant(scale, ceiling);
        }
        if C > YZ && self.hypothesis == Hypothesis::AntiPlane {
            let [mean, amplitude] = anti_plane_stiffness(tangent);
            return (mean - amplitude) / (self.softening(mean) * self.determinant);
        }
        let series = harmonics(tangent);
        let [mean, cos2, sin2, cos4, sin4] = series;
        let softening = self.softening(shear(tangent));
        let scale = 1.0 / (softening * softening * self.determinant);
        let fourth = (cos4 * cos4 + sin4 * sin4).sqrt();
        let mut margin = (mean - (cos2 * cos2 + sin2 * sin2).sqrt() - fourth) * scale;
        if !(margin - ceiling).all_positive() {
            for lane in 0..LANES {
                // With no fourth harmonic the bound is exact.
                if margin.0[lane] <= ceiling && fourth.0[lane] * scale.0[lane] > NEGLIGIBLE {
                    margin.0[lane] = minimum_of_series(series.map(|term| term.0[lane])) * scale.0[lane];
                }
            }
        }
        margin
    }

    #[inline(always)]
    fn softening(&self, shear: Lanes) -> Lanes {
        (shear / self.shear).map(|ratio| ratio.max(MIN_SHEAR_RATIO))
    }

    /// The ellipticity margin of one state. It is zero if the unstrained material has no stiffness in some direction.
    pub fn of(&self, state: &Response) -> f64 {
        let margin = self.margin(&state.points::<6>().tangent, f64::INFINITY).0[0];
        if margin.is_nan() { 0.0 } else { margin }
    }
}

/// The mean of Q over n in anti-plane shear, and the amplitude of its variation about that mean.
#[inline(always)]
fn anti_plane_stiffness<const C: usize>(d: &[[Lanes; C]; C]) -> [Lanes; 2] {
    let along = 0.5 * (d[XZ][XZ] - d[YZ][YZ]);
    let across = 0.5 * (d[XZ][YZ] + d[YZ][XZ]);
    [0.5 * (d[XZ][XZ] + d[YZ][YZ]), (along * along + across * across).sqrt()]
}

/// The mean of the two in-plane shear stiffnesses, which is invariant under rotation.
#[inline(always)]
fn shear<const C: usize>(d: &[[Lanes; C]; C]) -> Lanes {
    0.25 * (d[XX][XX] - d[XX][YY] - d[YY][XX] + d[YY][YY]) + 0.5 * d[XY][XY]
}

/// The Fourier series of det Q for n = (cos θ, sin θ): the coefficients of 1, cos 2θ, sin 2θ, cos 4θ and sin 4θ.
#[inline(always)]
fn harmonics<const C: usize>(d: &[[Lanes; C]; C]) -> [Lanes; 5] {
    // Each entry of Q is a linear combination of cos², cos·sin and sin².
    let half = 0.5 * d[XY][XY];
    let q11 = [d[XX][XX], 0.5 * d[XX][XY] + d[XY][XX], half];
    let q12 = [0.5 * d[XX][XY], d[XX][YY] + half, d[XY][YY]];
    let q21 = [d[XY][XX], d[YY][XX] + half, 0.5 * d[YY][XY]];
    let q22 = [half, d[XY][YY] + 0.5 * d[YY][XY], d[YY][YY]];
    let mut quartic = [Lanes::ZERO; 5];
    for i in 0..3 {
        for j in 0..3 {
            quartic[i + j] += q11[i] * q22[j] - q12[i] * q21[j];
        }
    }
    let [a, b, c, e, f] = quartic;
    [0.125 * (3.0 * (a + f) + c), 0.5 * (a - f), 0.25 * (b + e), 0.125 * (a + f - c), 0.125 * (b - e)]
}

/// The minimum of a Fourier series with two harmonics. It has at most two local minima, so it is sampled, and each
/// local minimum of the samples is refined by Newton's method.
#[inline(never)]
fn minimum_of_series([mean, a1, b1, a2, b2]: [f64; 5]) -> f64 {
    const SAMPLES: usize = 16;
    let spacing = TAU / SAMPLES as f64;
    let derivatives = |angle: f64| {
        let (s1, c1) = angle.sin_cos();
        let s2 = 2.0 * s1 * c1;
        let c2 = c1 * c1 - s1 * s1;
        let first = a1 * c1 + b1 * s1;
        let second = a2 * c2 + b2 * s2;
        [mean + first + second, b1 * c1 - a1 * s1 + 2.0 * (b2 * c2 - a2 * s2), -first - 4.0 * second]
    };
    let values: [f64; SAMPLES] = std::array::from_fn(|k| derivatives(k as f64 * spacing)[0]);
    let mut minimum = f64::INFINITY;
    for k in (0..SAMPLES).filter(|&k| values[k] <= values[(k + 1) % SAMPLES].min(values[(k + SAMPLES - 1) % SAMPLES])) {
        let mut angle = k as f64 * spacing;
        for _ in 0..NEWTON_STEPS {
            let [value, derivative, second_derivative] = derivatives(angle);
            minimum = minimum.min(value);
            angle -= (derivative / second_derivative.abs().max(f64::MIN_POSITIVE)).clamp(-spacing / 2.0, spacing / 2.0);
        }
    }
    minimum
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;
    use std::f64::consts::PI;

    use super::*;
    use crate::{Law, Tangent, Tensor, contract};

    fn material(stress: &str) -> Material {
        Law::parse("law.yaml", &format!("stress: {stress}")).unwrap().material(&[], Hypothesis::PlaneStrain).unwrap()
    }

    /// The minimum of det Q, from the tractions of the plane waves a ⊗ n at many angles.
    fn minimum_determinant(tangent: &Tangent) -> f64 {
        let mut minimum = f64::INFINITY;
        for step in 0..20_000 {
            let (sin, cos) = (PI * f64::from(step) / 20_000.0).sin_cos();
            let waves = [Tensor::new(cos, 0.0, 0.0, sin / 2.0), Tensor::new(0.0, sin, 0.0, cos / 2.0)];
            let stresses = waves.map(|strain| contract(tangent, strain));
            let [a, b] = stresses.map(|t| [t.xx * cos + t.xy * sin, t.xy * cos + t.yy * sin]);
            minimum = minimum.min(a[0] * b[1] - a[1] * b[0]);
        }
        minimum
    }

    #[test]
    fn the_margin_of_any_tangent_is_that_of_a_search_over_all_angles() {
        // λ = 3 and μ = 2, so det Q₀ = 14.
        let hooke = material("4*eps + 3*tr(eps)*I");
        let ellipticity = Ellipticity::new(&hooke);
        for seed in 0..20 {
            let change = |i: usize, j: usize| 1.5 * ((16 * seed + 4 * i + j) as f64).powi(2).sin();
            let d: Tangent = from_fn(|i| from_fn(|j| hooke.at_zero_strain().tangent[i][j] + change(i, j)));
            let softening = ((d[XX][XX] + d[YY][YY] - d[XX][YY] - d[YY][XX]) / 2.0 + d[XY][XY]) / 8.0;
            let expected = minimum_determinant(&d) / (14.0 * softening * softening);
            assert!(
                (ellipticity.of(&Response { tangent: d, ..Response::default() }) - expected).abs() < 1e-6,
                "{seed}"
            );
            let bound = ellipticity.margin(&d.map(|row| row.map(Lanes::splat)), -10.0).0[0];
            assert!(-10.0 < bound && bound <= expected + 1e-12, "{seed}");
        }
    }

    #[test]
    fn a_minimum_between_the_samples_is_found_at_any_size() {
        for size in [1e-6, 1.0, 1e6] {
            assert!((minimum_of_series([0.0, 3.0, 4.0, 0.0, 0.0].map(|term| size * term)) / size + 5.0).abs() < 1e-12);
        }
    }

    #[test]
    fn the_density_dependent_law_matches_its_closed_form() {
        let law = material("(4*eps + 3*tr(eps)*I)/(1 + 5*tr(eps))");
        // T11 = 0.7/1.5 is the largest principal stress.
        let state = law.at(Tensor::new(0.1, 0.0, 0.0, 0.0)).unwrap();
        assert!((Ellipticity::new(&law).of(&state) - (1.0 - 5.0 * state.stress.xx / 7.0)).abs() < 1e-14);
    }

    #[test]
    fn in_anti_plane_shear_the_margin_is_the_minimum_stiffness_over_the_mean() {
        // Along a strain of norm 1 the tangent is 1/4, and across it 1/2.
        let law = Law::parse("law.yaml", "stress: eps/(1 + norm(eps))").unwrap();
        let material = law.material(&[], Hypothesis::AntiPlane).unwrap();
        let state = material.at(0.5f64.sqrt() * Tensor { xz: 0.6, yz: 0.8, ..Tensor::default() }).unwrap();
        assert!((Ellipticity::new(&material).of(&state) - 2.0 / 3.0).abs() < 1e-14);
    }

    #[test]
    fn at_zero_strain_the_margin_distinguishes_stable_unstable_and_singular() {
        for (stress, margin) in [("eps", 1.0), ("-eps", -1.0), ("2*eps - 3*tr(eps)*I", -1.0), ("tr(eps)*I", 0.0)] {
            let material = material(stress);
            assert_eq!(Ellipticity::new(&material).of(material.at_zero_strain()), margin, "{stress}");
        }
    }
}
