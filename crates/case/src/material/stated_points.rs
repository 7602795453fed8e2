//! A law against the points that its file states: the one check that does not rest on the law's own formulas.
//!
//! No run bears on it, so it is made as the law is read, and its verdict goes into the plan.

use tipfield_formula::StatedPoint;
use tipfield_laws::{Hypothesis, Law, Tensor};
use tipfield_results::text::{exact, number};
use tipfield_results::{Check, CheckKind, Quantity};

/// The tolerance of a point that states none, as a share of its largest stress.
const TOLERANCE: f64 = 1e-6;

/// One check for each point that the law's file states, at the point's own parameters.
pub fn check_stated_points(law: &Law) -> Vec<Check> {
    let check = |(index, point): (usize, &StatedPoint)| {
        let (passed, detail) = match Comparison::at(law, point, &point.parameters) {
            Ok(comparison) => (comparison.holds(), comparison.describe()),
            Err(reason) => (false, reason),
        };
        let name = format!("stated point {}", index + 1);
        Check::new(CheckKind::StatedPoint, name, passed, format!("{detail} [{}]", point.source))
    };
    law.definition().points.iter().enumerate().map(check).collect()
}

/// The stress that the law gives at a point's strain, beside the stated one.
pub struct Comparison {
    found: Vec<f64>,
    stated: Vec<f64>,
    tolerance: f64,
}

impl Comparison {
    pub fn at(law: &Law, point: &StatedPoint, values: &[f64]) -> Result<Self, String> {
        let names = law.definition().parameters.iter().map(|parameter| parameter.name.as_str());
        let parameters: Vec<(&str, f64)> = names.zip(values.iter().copied()).collect();
        // Under both, the law takes all the components as they are given.
        let hypothesis = if point.strain.len() == 4 { Hypothesis::PlaneStrain } else { Hypothesis::Solid };
        let material = law.material(&parameters, hypothesis).map_err(|error| error.to_string())?;
        let found = material.stress_at_each(&[Tensor::from_slice(&point.strain)])[0]
            .ok_or("the law gives no stress at this strain, which lies outside its domain")?;
        // A stress of zero has no size of its own. Away from zero strain, it is what is left of a stress at rest.
        let size = if point.largest_stress() > 0.0 { point.largest_stress() } else { material.at_rest().stress.norm() };
        let tolerance = point.tolerance.unwrap_or(TOLERANCE * size);
        Ok(Self { found: found.components().to_vec(), stated: point.stress.clone(), tolerance })
    }

    /// Whether the stress at other parameters differs from this one by more than the tolerance.
    pub fn differs_from(&self, other: &Self) -> bool {
        (0..self.stated.len()).any(|i| (other.found[i] - self.found[i]).abs() > self.tolerance)
    }

    fn miss(&self, component: usize) -> f64 {
        (self.found[component] - self.stated[component]).abs()
    }

    fn holds(&self) -> bool {
        (0..self.stated.len()).all(|component| self.miss(component) <= self.tolerance)
    }

    fn describe(&self) -> String {
        let worst = (0..self.stated.len()).max_by(|a, b| self.miss(*a).total_cmp(&self.miss(*b))).unwrap_or_default();
        let miss = format!("{} (tolerance {})", number(self.miss(worst), 2), number(self.tolerance, 2));
        if self.holds() {
            return format!("the stress is met to {miss}");
        }
        let found = number(self.found[worst], 9);
        format!("{} is {found} and not {}, off by {miss}", Quantity::STRESS[worst].key, exact(self.stated[worst]))
    }
}
