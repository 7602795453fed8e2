//! Checks of the consistent tangent at material points.

use tipfield_laws::{Material, Response, Tensor, contract};
use tipfield_results::text::number;
use tipfield_results::{Axis, Chart, Check, CheckKind, Quantity, Series, Stroke};

use super::finite_differences::{DerivativeErrors, Differentiable, EntryError};
use super::verdicts::{self, ErrorsByGroup};
use super::{SampleStrains, format_strain};

/// The largest allowed difference between the generated kernel and dual numbers, relative to the largest entry of each
/// row.
const DUAL_NUMBER_TOLERANCE: f64 = 1e-12;
const DUAL_NUMBER_CHECK: &str = "point tangent: dual numbers";

struct MaterialPoint<'a> {
    material: &'a Material,
    /// The strain, with as many components as the material uses.
    strain: &'a [f64],
    state: Response,
}

fn entry_name(row: usize, column: usize, strain: &[f64]) -> String {
    let state = format_strain(Tensor::from_slice(strain));
    format!("d{}/d{} at {state}", Quantity::STRESS[row].key, Quantity::STRAIN[column].key)
}

impl Differentiable for MaterialPoint<'_> {
    fn state(&self) -> &[f64] {
        self.strain
    }

    fn function(&self, at: &[f64]) -> Option<Vec<f64>> {
        let stress = self.material.stress_at_each(&[Tensor::from_slice(at)])[0]?;
        Some(stress.components()[..at.len()].to_vec())
    }

    fn derivative(&self, direction: &[f64]) -> Vec<f64> {
        contract(&self.state.tangent, Tensor::from_slice(direction)).components()[..direction.len()].to_vec()
    }

    fn directions(&self) -> Vec<Vec<f64>> {
        let size = self.strain.iter().fold(0.0, |size, e| e.abs().max(size));
        let count = self.strain.len();
        (0..count).map(|j| (0..count).map(|i| if i == j { size } else { 0.0 }).collect()).collect()
    }

    fn entry_name(&self, direction: usize, row: usize) -> String {
        entry_name(row, direction, self.strain)
    }
}

/// Checks the consistent tangent against finite differences, and a generated kernel also against dual numbers.
pub fn check_points(material: &Material, states: &SampleStrains) -> Vec<Check> {
    let mut checks = Vec::new();
    if material.law().is_generated() {
        checks.push(match material.law().interpreted().material_from(material.parameters(), material.hypothesis()) {
            Ok(reference) => against_dual_numbers(material, &reference, states),
            Err(error) => verdicts::not_computed(CheckKind::PointTangent, DUAL_NUMBER_CHECK, &error.to_string()),
        });
    }
    checks.extend(verdicts::checks(CheckKind::PointTangent, "point tangent", against_differences(material, states)));
    checks
}

fn against_differences(material: &Material, states: &SampleStrains) -> ErrorsByGroup {
    let mut groups = Vec::new();
    for group in &states.groups {
        let mut errors = Vec::new();
        for &strain in &group.strains {
            let state =
                material.at(strain).ok_or_else(|| format!("the tangent is not finite at {}", format_strain(strain)))?;
            errors.push(DerivativeErrors::of(&MaterialPoint {
                material,
                strain: &strain.components()[..material.components()],
                state,
            })?);
        }
        if let Some(worst) = errors.into_iter().reduce(DerivativeErrors::worse) {
            groups.push((group.name.to_owned(), worst));
        }
    }
    Ok(groups)
}

fn against_dual_numbers(material: &Material, reference: &Material, states: &SampleStrains) -> Check {
    if states.groups.is_empty() {
        return verdicts::not_computed(
            CheckKind::PointTangent,
            DUAL_NUMBER_CHECK,
            "no strained state lies in the law's domain",
        );
    }
    let mut worst = EntryError { name: "every entry".to_owned(), error: 0.0 };
    let mut series = Vec::new();
    let mut count = 0.0;
    for group in &states.groups {
        let mut points = Vec::new();
        for &strain in &group.strains {
            let entry = match (material.at(strain), reference.at(strain)) {
                (Some(found), Some(expected)) => largest_difference(&found, &expected, &strain.components()),
                _ => EntryError { name: "the law's domain".to_owned(), error: 1.0 },
            };
            count += 1.0;
            points.push([count, entry.error.max(1e-17)]);
            if entry.error > worst.error {
                worst = entry;
            }
        }
        series.push(Series::new(group.name, Stroke::Markers, points));
    }
    series.push(Series::new(
        "tolerance",
        Stroke::Guide,
        [[1.0, DUAL_NUMBER_TOLERANCE], [count, DUAL_NUMBER_TOLERANCE]],
    ));
    let caption =
        "The largest difference in the stress and the tangent in each state. Exact agreement is drawn at 1e-17.";
    let chart = Chart::new(
        "Generated kernel against dual numbers",
        caption,
        [Axis::linear("state"), Axis::log("relative difference")],
        series,
    );
    let detail = format!(
        "the largest difference in {count} states is {}, in {} (tolerance {DUAL_NUMBER_TOLERANCE:e})",
        number(worst.error, 2),
        worst.name
    );
    Check::new(CheckKind::PointTangent, DUAL_NUMBER_CHECK, worst.error <= DUAL_NUMBER_TOLERANCE, detail)
        .with_chart(chart)
}

fn largest_difference(found: &Response, expected: &Response, strain: &[f64; 6]) -> EntryError {
    let rows = |state: &Response| state.tangent.into_iter().chain([state.stress.components()]);
    let mut worst = EntryError::default();
    for (row, (found, expected)) in rows(found).zip(rows(expected)).enumerate() {
        let size = expected.iter().fold(f64::MIN_POSITIVE, |size, entry| entry.abs().max(size));
        for column in 0..strain.len() {
            // `min` converts NaN to the largest finite error.
            let error = ((found[column] - expected[column]).abs() / size).min(f64::MAX);
            if error > worst.error {
                let name = if row < strain.len() {
                    entry_name(row, column, strain)
                } else {
                    Quantity::STRESS[column].key.to_owned()
                };
                worst = EntryError { name, error };
            }
        }
    }
    worst
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use tipfield_formula::Lanes;
    use tipfield_laws::{Constitutive, Hypothesis, Law, Need, Parameters, Points, XX, YY};

    use super::*;

    const CANCELLING: &str = "relation: eps - 0.01*((1 - 1/(1 + 1e-12*tr(T)))*I + 1e-12/sqrt(1 + 1e-14*ddot(T, T))*T)";

    /// A law whose dT11/deps22 is multiplied by `factor` wherever eps11 is positive.
    struct Corrupted {
        correct: Material,
        factor: f64,
    }

    impl Constitutive for Corrupted {
        fn evaluate(&self, points: &mut [Points], parameters: Parameters, need: Need) {
            self.correct.constitutive().evaluate(points, parameters, need);
            for point in points.iter_mut().filter(|_| need == Need::StressAndTangent) {
                let factor = point.strain[XX].select(Lanes::splat(self.factor), Lanes::ONE);
                point.tangent[XX][YY] = point.tangent[XX][YY] * factor;
                point.margin += 0.0 * factor;
            }
        }

        fn scalars(&self, _: &[Points], _: Parameters, _: &mut [Lanes]) {}
    }

    fn corrupted(law: &str, factor: f64) -> Material {
        let correct = Law::parse("law.yaml", law).unwrap().material(&[], Hypothesis::PlaneStrain).unwrap();
        correct.clone().with_constitutive::<4>(Arc::new(Corrupted { correct, factor })).unwrap()
    }

    fn passed(material: &Material) -> Vec<bool> {
        check_points(material, &SampleStrains::of(material)).iter().map(|check| check.passed).collect()
    }

    #[test]
    fn a_slightly_wrong_entry_is_detected_despite_round_off_or_kinks() {
        for law in [CANCELLING, "stress: (eps + (tr(eps) + min(tr(eps), 0))*I)*exp(-2*tr(eps))"] {
            assert_eq!(passed(&corrupted(law, 1.0)), [true, true], "{law}");
            assert_eq!(passed(&corrupted(law, 1.001)), [false, false], "{law}");
        }
    }

    #[test]
    fn a_tangent_that_is_nan_in_some_states_fails() {
        let material = corrupted("stress: eps + tr(eps)*I", f64::NAN);
        let checks = check_points(&material, &SampleStrains::of(&material));
        assert_eq!(checks.len(), 2);
        assert!(checks.iter().all(|check| !check.passed && check.detail.contains("the tangent is not finite at")));
    }

    #[test]
    fn with_no_state_every_check_fails() {
        let law = Law::shipped("linear-elastic").unwrap();
        let material = law.material(&[("E", 1.0), ("nu", 0.0)], Hypothesis::PlaneStrain).unwrap();
        let checks = check_points(&material, &SampleStrains { groups: Vec::new() });
        assert_eq!(checks.len(), 3);
        assert!(checks.iter().all(|check| !check.passed && check.detail.contains("no strained state")));
    }
}
