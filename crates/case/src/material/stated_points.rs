//! Checks a constitutive law against the stress-strain points that its file states. This is the only check that does
//! not depend on the formulas of the law.
//!
//! The check needs no run, so it is made when the law is read, and its result is stored in the plan.

use tipfield_formula::StatedPoint;
use tipfield_laws::{Hypothesis, Law, Tensor};
use tipfield_results::text::{exact, number};
use tipfield_results::{Check, CheckKind, Quantity};

/// The default tolerance of a stated point, as a fraction of its largest stress component.
const DEFAULT_TOLERANCE: f64 = 1e-6;

/// One check for each point that the law's file states, at the point's own parameters.
pub fn check_stated_points(law: &Law) -> Vec<Check> {
    let check = |(index, point): (usize, &StatedPoint)| {
        let (passed, detail) = match StressComparison::at(law, point, &point.parameters) {
            Ok(comparison) => (comparison.is_within_tolerance(), comparison.describe()),
            Err(reason) => (false, reason),
        };
        let name = format!("stated point {}", index + 1);
        Check::new(CheckKind::StatedPoint, name, passed, format!("{detail} [{}]", point.source))
    };
    law.definition().points.iter().enumerate().map(check).collect()
}

/// The stress that the law computes at a stated point's strain, and the stated stress.
pub struct StressComparison {
    computed: Vec<f64>,
    stated: Vec<f64>,
    tolerance: f64,
}

impl StressComparison {
    pub fn at(law: &Law, point: &StatedPoint, values: &[f64]) -> Result<Self, String> {
        let names = law.definition().parameters.iter().map(|parameter| parameter.name.as_str());
        let parameters: Vec<(&str, f64)> = names.zip(values.iter().copied()).collect();
        // Under both hypotheses, the law uses all strain components exactly as they are given.
        let hypothesis = if point.strain.len() == 4 { Hypothesis::PlaneStrain } else { Hypothesis::Solid };
        let material = law.material(&parameters, hypothesis).map_err(|error| error.to_string())?;
        let computed = material.stress_at_each(&[Tensor::from_slice(&point.strain)])[0]
            .ok_or("the law gives no stress at this strain, which lies outside its domain")?;
        // A stated stress of zero gives no scale. At a non-zero strain, such a stress is what remains of the stress at
        // zero strain, so that stress is the scale.
        let scale =
            if point.largest_stress() > 0.0 { point.largest_stress() } else { material.at_zero_strain().stress.norm() };
        let tolerance = point.tolerance.unwrap_or(DEFAULT_TOLERANCE * scale);
        Ok(Self { computed: computed.components().to_vec(), stated: point.stress.clone(), tolerance })
    }

    /// Whether the computed stresses of two comparisons differ by more than the tolerance.
    pub fn differs_from(&self, other: &Self) -> bool {
        (0..self.stated.len()).any(|i| (other.computed[i] - self.computed[i]).abs() > self.tolerance)
    }

    fn error(&self, component: usize) -> f64 {
        (self.computed[component] - self.stated[component]).abs()
    }

    fn is_within_tolerance(&self) -> bool {
        (0..self.stated.len()).all(|component| self.error(component) <= self.tolerance)
    }

    fn describe(&self) -> String {
        let worst = (0..self.stated.len()).max_by(|a, b| self.error(*a).total_cmp(&self.error(*b))).unwrap_or_default();
        let error = format!("{} (tolerance {})", number(self.error(worst), 2), number(self.tolerance, 2));
        if self.is_within_tolerance() {
            return format!("the stress agrees to within {error}");
        }
        let computed = number(self.computed[worst], 9);
        format!(
            "{} is {computed} and not {}; the difference is {error}",
            Quantity::STRESS[worst].key,
            exact(self.stated[worst])
        )
    }
}
