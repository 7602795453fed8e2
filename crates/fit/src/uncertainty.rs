//! The covariance of fitted parameters.
//!
//! The textbook s² (JᵀJ)⁻¹ assumes that all readings are equally noisy, and independent. In a laboratory they are not:
//! gauges differ, noise grows with the load, and noise in a stress shifts every strain of its row. The jackknife assumes
//! only that rows are independent. Without row i the parameters would move by
//!
//! ```text
//! δᵢ = D⁻¹ V Σ⁻¹ (I − Uᵢᵀ Uᵢ)⁻¹ Uᵢᵀ rᵢ,        and the covariance is (n − 1)/n Σ δᵢ δᵢᵀ.
//! ```
//!
//! If neighbouring residuals have the correlation ρ, the effective number of rows is smaller by the factor (1 + ρ)/(1 −
//! ρ).

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Scale};

use crate::least_squares::{Evaluation, Problem};
use crate::svd::Spectrum;
use crate::{autocorrelation, stress_noise};

/// The minimum number of rows for the jackknife. With fewer rows, its estimate is too noisy.
const JACKKNIFE_ROWS: usize = 20;
/// The maximum leverage of a row for the jackknife. A row with more is fitted so closely that its noise does not show.
const LEVERAGE: f64 = 0.8;
/// The minimum uncertainty of a strain, relative to the root mean square of the strains. It applies even to exact data.
pub(crate) const RESOLUTION: f64 = 1e-10;
/// The 97.5% point of Student's t for 1, 2, ... degrees of freedom.
const STUDENT: [f64; 8] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306];

/// The estimator of the covariance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Jackknife,
    /// The classical estimate s² (JᵀJ)⁻¹, which assumes independent readings with equal noise.
    EqualNoise,
}

/// The uncertainty of the fitted parameters. All indices refer to the list of free parameters.
#[derive(Debug)]
pub struct Uncertainty {
    pub method: Method,
    /// The parameters that can change, alone or together, without an effect on any reading.
    pub undetermined: Vec<usize>,
    /// The factor by which the standard errors were increased, if the residuals are autocorrelated.
    pub widening: Option<f64>,
    /// The estimated bias of each parameter from noise in the stresses. The covariance includes this bias.
    bias: Option<Col<f64>>,
    covariance: Mat<f64>,
    degrees_of_freedom: usize,
}

impl Uncertainty {
    pub(crate) fn of(problem: &Problem, at: &Evaluation) -> Option<Self> {
        let spectrum = Spectrum::of(&at.jacobian, &problem.has_effect(at))?;
        let rows = problem.tests.iter().flat_map(|test| &test.rows);
        let mut counts = Vec::from_iter(rows.map(|row| row.strains.iter().flatten().count()));
        counts.retain(|count| *count > 0);

        let readings = at.residuals.nrows();
        let unit = spectrum.unit_covariance();
        let resolution = RESOLUTION * problem.size / (readings as f64).sqrt();
        let (method, mut covariance, independent) = match jackknife(&spectrum, at, &counts) {
            Some(covariance) => (Method::Jackknife, covariance, counts.len()),
            None => (Method::EqualNoise, Scale(at.scatter().powi(2)) * &unit, readings),
        };
        let degrees_of_freedom = independent.saturating_sub(problem.free.len()).max(1);
        // However strong the autocorrelation is, the data still count as one reading for each parameter.
        let most = readings as f64 / problem.free.len() as f64;
        let trend = autocorrelation::correlation(problem.tests, &at.residuals, resolution);
        let fewer = trend.map(|rho| ((1.0 + rho) / (1.0 - rho)).min(most));
        covariance = Scale(fewer.unwrap_or(1.0)) * covariance + Scale(resolution * resolution) * &unit;
        let bias = stress_noise::bias(problem.tests, at, &unit);
        if let Some(bias) = &bias {
            covariance += bias * bias.transpose();
        }
        Some(Self {
            method,
            undetermined: spectrum.undetermined,
            widening: fewer.map(f64::sqrt),
            bias,
            covariance,
            degrees_of_freedom,
        })
    }

    /// The bias from noise in the stresses, as a fraction of the standard error.
    pub fn share_of_bias(&self, j: usize) -> Option<f64> {
        Some(self.bias.as_ref()?[j].abs() / self.error(j)?)
    }

    /// The standard error, unless the parameter is undetermined.
    pub fn error(&self, j: usize) -> Option<f64> {
        Some(self.covariance[(j, j)].sqrt()).filter(|error| error.is_normal() && !self.undetermined.contains(&j))
    }

    /// The half-width of the 95% confidence interval.
    pub fn half_width(&self, j: usize) -> Option<f64> {
        Some(student(self.degrees_of_freedom) * self.error(j)?)
    }

    pub fn correlation(&self, j: usize, k: usize) -> Option<f64> {
        Some((self.covariance[(j, k)] / self.error(j)? / self.error(k)?).clamp(-1.0, 1.0))
    }
}

/// The jackknife estimate of the covariance, if it is reliable. `counts` holds the number of readings in each row.
fn jackknife(spectrum: &Spectrum, at: &Evaluation, counts: &[usize]) -> Option<Mat<f64>> {
    let rank = spectrum.singular.len();
    if counts.len() < JACKKNIFE_ROWS || rank == 0 {
        return None;
    }
    let mut sum = Mat::zeros(at.jacobian.ncols(), at.jacobian.ncols());
    let mut first = 0;
    for &count in counts {
        let own = spectrum.u.subrows(first, count);
        if own.squared_norm_l2() > LEVERAGE {
            return None;
        }
        let others = Mat::<f64>::identity(rank, rank) - own.transpose() * own;
        let projected = others.partial_piv_lu().solve(own.transpose() * at.residuals.subrows(first, count));
        let moved = spectrum.change(&projected, 0.0);
        sum += &moved * moved.transpose();
        first += count;
    }
    Some(Scale(1.0 - 1.0 / counts.len() as f64) * sum)
}

/// The 97.5% quantile of Student's t. Beyond the table, two terms of its series in 1/ν are accurate to 0.005.
fn student(degrees_of_freedom: usize) -> f64 {
    let inverse = 1.0 / degrees_of_freedom as f64;
    STUDENT.get(degrees_of_freedom - 1).copied().unwrap_or(1.96 + 2.372 * inverse + 2.823 * inverse * inverse)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn students_t_meets_its_tables() {
        for (degrees, tabled) in [(2, 4.303), (9, 2.262), (20, 2.086), (120, 1.980)] {
            assert!((student(degrees) - tabled).abs() < 0.005, "{degrees}");
        }
    }
}
