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
//! Where neighbouring residuals have the correlation ρ, the rows count for fewer by the factor (1 + ρ)/(1 − ρ).

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Scale};

use crate::least_squares::{Evaluation, Problem};
use crate::spectrum::Spectrum;
use crate::{stress_noise, trend};

/// With fewer rows the jackknife is too noisy itself.
const JACKKNIFE_ROWS: usize = 20;
/// A row that decides more than this share of some direction is fitted so closely that its own noise does not show.
const LEVERAGE: f64 = 0.8;
/// No strain is known better than to this share of their usual size, even in data that have no noise.
pub(crate) const RESOLUTION: f64 = 1e-10;
/// The 97.5% point of Student's t for 1, 2, ... degrees of freedom.
const STUDENT: [f64; 8] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Jackknife,
    /// s² (JᵀJ)⁻¹.
    EqualNoise,
}

/// Its indices are places among the free parameters.
#[derive(Debug)]
pub struct Uncertainty {
    pub method: Method,
    /// Those that can change, alone or together, with no effect on any reading.
    pub undetermined: Vec<usize>,
    /// If the residuals follow a trend, how many times wider that has made the errors.
    pub widening: Option<f64>,
    /// How far noise in the stresses may have moved each. The covariance includes that.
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
        // However smooth the residuals are, the data still hold one reading for each parameter.
        let most = readings as f64 / problem.free.len() as f64;
        let trend = trend::correlation(problem.tests, &at.residuals, resolution);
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

    /// The bias from noise in the stresses, as a share of the standard error.
    pub fn share_of_bias(&self, j: usize) -> Option<f64> {
        Some(self.bias.as_ref()?[j].abs() / self.error(j)?)
    }

    /// The standard error, unless the parameter is undetermined.
    pub fn error(&self, j: usize) -> Option<f64> {
        Some(self.covariance[(j, j)].sqrt()).filter(|error| error.is_normal() && !self.undetermined.contains(&j))
    }

    /// The half-width of the interval that holds the truth 95 times in 100.
    pub fn half_width(&self, j: usize) -> Option<f64> {
        Some(student(self.degrees_of_freedom) * self.error(j)?)
    }

    pub fn correlation(&self, j: usize, k: usize) -> Option<f64> {
        Some((self.covariance[(j, k)] / self.error(j)? / self.error(k)?).clamp(-1.0, 1.0))
    }
}

/// `counts` are the readings of each row.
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

/// Beyond the table, two terms of its series in 1/ν are right to 0.005.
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
