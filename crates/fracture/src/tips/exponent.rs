//! The singularity exponent: a power of the distance from a tip, fitted to samples of a tensor field on arcs.
//!
//! Near a tip a field is r^λ (A(θ) + B(θ) r) + C + …. At the radii that a mesh resolves, neither B nor C is small: a
//! line through the logarithms of the norm has a slope of about −0.65 where Williams' exponent is −½. The spread s of
//! the field about its mean on each arc does not contain C, and a further term in the fit absorbs B:
//!
//! ```text
//! ln s = a + λ ln r + b r
//! ```

use tipfield_laws::Tensor;

/// The number of standard errors in an error bar. It is twice the usual number, because neighbouring arcs cross the
/// same cells.
const COVERAGE_FACTOR: f64 = 4.0;
/// Under a nonlinear law, the next term of the expansion may decay as slowly as this power of r.
const SLOWEST_NEXT_TERM: f64 = 0.5;
/// The lower limit of a sample on one ray, as a fraction of the magnitude on its arc. It keeps the logarithm finite.
const MINIMUM_SAMPLE: f64 = 1e-3;
/// The number of innermost arcs that give the angular profile. On the other arcs the higher-order terms are visible.
const INNER_ARCS: usize = 4;
/// The lower limit of a spread, as a fraction of the field's magnitude. A smaller spread is only the solver's error.
const MINIMUM_SPREAD: f64 = 1e-5;

/// The exponent of a field's spread over the arcs, and how the field varies along them.
#[derive(Clone, Debug)]
pub struct Exponent {
    /// The exponent λ. It is zero if the field is bounded, even if its spread tends to zero.
    pub value: f64,
    /// The error bar of λ. It adds the scatter about the fit to the change of λ if the next term has the slowest decay.
    pub error: f64,
    /// The spread on each arc: the root mean square of the field's deviation from its mean on that arc.
    pub on_arcs: Vec<f64>,
    /// The exponent of the field's norm along each ray.
    pub on_rays: Vec<f64>,
    /// The angular profile: the norm on each ray divided by its root mean square on the arc, averaged over the
    /// innermost arcs.
    pub profile: Vec<f64>,
}

impl Exponent {
    /// Fits the exponent to `samples`, ordered by arc and then by ray. Returns `None` if they are all zero on an arc.
    pub(super) fn fitted(radii: &[f64], samples: &[Tensor]) -> Option<Self> {
        let rays = samples.len() / radii.len();
        let mut magnitudes = Vec::new();
        let mut spreads = Vec::new();
        for arc in samples.chunks(rays) {
            let magnitude = root_mean_square(arc, Tensor::default());
            if !(magnitude > 0.0 && magnitude.is_finite()) {
                return None;
            }
            let centre = arc.iter().fold(Tensor::default(), |sum, sample| sum + 1.0 / rays as f64 * *sample);
            magnitudes.push(magnitude);
            spreads.push(root_mean_square(arc, centre).max(MINIMUM_SPREAD * magnitude));
        }
        let x = logarithms(radii);
        let y = logarithms(&spreads);
        let fit = Line::with_covariate(radii, &x, &y);
        let slowest: Vec<f64> = radii.iter().map(|radius| radius.powf(SLOWEST_NEXT_TERM)).collect();
        let value = fit.slope.min(0.0);
        let value_if_slowest = Line::with_covariate(&slowest, &x, &y).slope.min(0.0);
        let error = COVERAGE_FACTOR * fit.standard_error + (value - value_if_slowest).abs();

        let mut on_rays = Vec::new();
        let mut profile = Vec::new();
        for ray in 0..rays {
            let norm = |arc: usize| samples[arc * rays + ray].norm().max(MINIMUM_SAMPLE * magnitudes[arc]);
            let norms: Vec<f64> = (0..radii.len()).map(norm).collect();
            on_rays.push(Line::through(&x, &logarithms(&norms)).slope);
            profile
                .push(mean(norms.iter().zip(&magnitudes).take(INNER_ARCS).map(|(norm, magnitude)| norm / magnitude)));
        }
        Some(Self { value, error, on_arcs: spreads, on_rays, profile })
    }
}

fn root_mean_square(arc: &[Tensor], about: Tensor) -> f64 {
    mean(arc.iter().map(|sample| (*sample - about).norm().powi(2))).sqrt()
}

fn logarithms(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| value.ln()).collect()
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// A least-squares line.
struct Line {
    slope: f64,
    standard_error: f64,
}

impl Line {
    fn through(x: &[f64], y: &[f64]) -> Self {
        Self::through_origin(&centred(x), &centred(y), 2)
    }

    /// The term c x of the fit y = a + b z + c x. It is the line through the residuals of x and y after regression on
    /// z.
    fn with_covariate(z: &[f64], x: &[f64], y: &[f64]) -> Self {
        let residuals = |values: &[f64]| {
            let slope = Self::through(z, values).slope;
            Vec::from_iter(centred(values).iter().zip(centred(z)).map(|(value, z)| value - slope * z))
        };
        Self::through_origin(&residuals(x), &residuals(y), 3)
    }

    fn through_origin(x: &[f64], y: &[f64], parameters: usize) -> Self {
        let points = || x.iter().zip(y);
        let variance = mean(x.iter().map(|x| x * x));
        let slope = mean(points().map(|(x, y)| x * y)) / variance;
        let scatter = mean(points().map(|(x, y)| (y - slope * x).powi(2)));
        Self { slope, standard_error: (scatter / variance / (x.len() - parameters) as f64).sqrt() }
    }
}

fn centred(values: &[f64]) -> Vec<f64> {
    let centre = mean(values.iter().copied());
    values.iter().map(|value| value - centre).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitted(field: impl Fn(f64) -> [f64; 2]) -> Option<Exponent> {
        let radii: Vec<f64> = (0..16).map(|arc| 1e-3 * 1.2f64.powi(arc)).collect();
        let samples = radii.iter().flat_map(|&r| field(r)).map(|xx| Tensor::new(xx, 0.0, 0.0, 0.0));
        Exponent::fitted(&radii, &samples.collect::<Vec<_>>())
    }

    #[test]
    fn a_pure_power_is_fitted_exactly() {
        let exponent = fitted(|r| [r.powf(-0.3), 7.0 * r.powf(-0.3)]).unwrap();
        assert!((exponent.value + 0.3).abs() < 1e-13 && exponent.error < 1e-13);
        assert!((exponent.profile[0] - 0.2).abs() < 1e-14 && (exponent.profile[1] - 1.4).abs() < 1e-14);
        assert!(fitted(|_| [0.0; 2]).is_none());
    }

    #[test]
    fn each_ray_has_its_own_exponent() {
        let exponent = fitted(|r| [r.powf(-0.5), 1.0]).unwrap();
        assert!((exponent.on_rays[0] + 0.5).abs() < 1e-13 && exponent.on_rays[1].abs() < 1e-13);
    }

    #[test]
    fn a_uniform_part_has_no_effect_and_a_bounded_field_has_the_exponent_zero() {
        assert!((fitted(|r| [r.powf(-0.5) + 30.0, 30.0]).unwrap().value + 0.5).abs() < 1e-13);
        assert_eq!(fitted(|r| [1.0 + r.sqrt(), 1.0]).unwrap().value, 0.0);
        assert!(fitted(|r| [1.0 + 1e-12 / r, 1.0]).unwrap().value.abs() < 1e-8);
    }

    #[test]
    fn the_next_term_is_absorbed_and_widens_the_error_bar() {
        let linear = fitted(|r| [r.powf(-0.5) * (1.0 + 10.0 * r), 0.0]).unwrap();
        assert!((linear.value + 0.5).abs() < 3e-3);
        let slower = fitted(|r| [r.powf(-0.5) * (1.0 + 2.0 * r.sqrt()), 0.0]).unwrap();
        let bias = slower.value + 0.5;
        assert!(bias > 0.02 && bias < 1.5 * slower.error, "{bias} against {}", slower.error);
    }
}
