//! The tangent at material points.

use tipfield_laws::{Material, Response, Tensor, contract};
use tipfield_results::text::number;
use tipfield_results::{Axis, Chart, Check, CheckKind, Quantity, Series, Stroke};

use super::finite_differences::{Entry, Findings, Subject};
use super::verdicts::{self, Groups};
use super::{States, show_strain};

/// How far the generated kernel may be from dual numbers, relative to the largest entry of each row.
const AGREEMENT: f64 = 1e-12;
const ON_DUAL_NUMBERS: &str = "point tangent: dual numbers";

struct AtPoint<'a> {
    material: &'a Material,
    /// As many components as the material works on.
    strain: &'a [f64],
    state: Response,
}

fn entry_name(row: usize, column: usize, strain: &[f64]) -> String {
    let state = show_strain(Tensor::from_slice(strain));
    format!("d{}/d{} at {state}", Quantity::STRESS[row].key, Quantity::STRAIN[column].key)
}

impl Subject for AtPoint<'_> {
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

/// A generated kernel answers to the same law on dual numbers, and every law to differences.
pub fn check_points(material: &Material, states: &States) -> Vec<Check> {
    let mut checks = Vec::new();
    if material.law().is_generated() {
        checks.push(match material.law().interpreted().material_from(material.parameters(), material.hypothesis()) {
            Ok(reference) => against_dual_numbers(material, &reference, states),
            Err(error) => verdicts::not_computed(CheckKind::PointTangent, ON_DUAL_NUMBERS, &error.to_string()),
        });
    }
    checks.extend(verdicts::checks(CheckKind::PointTangent, "point tangent", against_differences(material, states)));
    checks
}

fn against_differences(material: &Material, states: &States) -> Groups {
    let mut groups = Vec::new();
    for group in &states.groups {
        let mut findings = Vec::new();
        for &strain in &group.strains {
            let state =
                material.at(strain).ok_or_else(|| format!("the tangent is not finite at {}", show_strain(strain)))?;
            findings.push(Findings::of(&AtPoint {
                material,
                strain: &strain.components()[..material.components()],
                state,
            })?);
        }
        if let Some(worst) = findings.into_iter().reduce(Findings::worse) {
            groups.push((group.name.to_owned(), worst));
        }
    }
    Ok(groups)
}

fn against_dual_numbers(material: &Material, reference: &Material, states: &States) -> Check {
    if states.groups.is_empty() {
        return verdicts::not_computed(
            CheckKind::PointTangent,
            ON_DUAL_NUMBERS,
            "no strained state lies in the law's domain",
        );
    }
    let mut worst = Entry { name: "every entry".to_owned(), error: 0.0 };
    let mut series = Vec::new();
    let mut count = 0.0;
    for group in &states.groups {
        let mut points = Vec::new();
        for &strain in &group.strains {
            let entry = match (material.at(strain), reference.at(strain)) {
                (Some(found), Some(expected)) => largest_difference(&found, &expected, &strain.components()),
                _ => Entry { name: "whether the law holds".to_owned(), error: 1.0 },
            };
            count += 1.0;
            points.push([count, entry.error.max(1e-17)]);
            if entry.error > worst.error {
                worst = entry;
            }
        }
        series.push(Series::new(group.name, Stroke::Markers, points));
    }
    series.push(Series::new("tolerance", Stroke::Guide, [[1.0, AGREEMENT], [count, AGREEMENT]]));
    let caption = "The worst entry of the stress and the tangent in each state. Exact agreement is drawn at 1e-17.";
    let chart = Chart::new(
        "Generated kernel against dual numbers",
        caption,
        [Axis::linear("state"), Axis::log("relative difference")],
        series,
    );
    let detail =
        format!("worst in {count} states: {}, off by {} (tolerance {AGREEMENT:e})", worst.name, number(worst.error, 2));
    Check::new(CheckKind::PointTangent, ON_DUAL_NUMBERS, worst.error <= AGREEMENT, detail).with_chart(chart)
}

fn largest_difference(found: &Response, expected: &Response, strain: &[f64; 6]) -> Entry {
    let rows = |state: &Response| state.tangent.into_iter().chain([state.stress.components()]);
    let mut worst = Entry::default();
    for (row, (found, expected)) in rows(found).zip(rows(expected)).enumerate() {
        let size = expected.iter().fold(f64::MIN_POSITIVE, |size, entry| entry.abs().max(size));
        for column in 0..strain.len() {
            // `min` turns NaN into the largest error there is.
            let error = ((found[column] - expected[column]).abs() / size).min(f64::MAX);
            if error > worst.error {
                let name = if row < strain.len() {
                    entry_name(row, column, strain)
                } else {
                    Quantity::STRESS[column].key.to_owned()
                };
                worst = Entry { name, error };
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
    struct Spoiled {
        sound: Material,
        factor: f64,
    }

    impl Constitutive for Spoiled {
        fn respond(&self, points: &mut [Points], parameters: Parameters, need: Need) {
            self.sound.response().respond(points, parameters, need);
            for point in points.iter_mut().filter(|_| need == Need::StressAndTangent) {
                let factor = point.strain[XX].select(Lanes::splat(self.factor), Lanes::ONE);
                point.tangent[XX][YY] = point.tangent[XX][YY] * factor;
                point.margin += 0.0 * factor;
            }
        }

        fn scalars(&self, _: &[Points], _: Parameters, _: &mut [Lanes]) {}
    }

    fn spoiled(law: &str, factor: f64) -> Material {
        let sound = Law::parse("law.yaml", law).unwrap().material(&[], Hypothesis::PlaneStrain).unwrap();
        sound.clone().with_response::<4>(Arc::new(Spoiled { sound, factor })).unwrap()
    }

    fn verdicts(material: &Material) -> Vec<bool> {
        check_points(material, &States::of(material)).iter().map(|check| check.passed).collect()
    }

    #[test]
    fn an_entry_slightly_off_is_caught_in_noisy_and_kinked_laws() {
        for law in [CANCELLING, "stress: (eps + (tr(eps) + min(tr(eps), 0))*I)*exp(-2*tr(eps))"] {
            assert_eq!(verdicts(&spoiled(law, 1.0)), [true, true], "{law}");
            assert_eq!(verdicts(&spoiled(law, 1.001)), [false, false], "{law}");
        }
    }

    #[test]
    fn a_tangent_that_is_nan_in_some_states_fails() {
        let material = spoiled("stress: eps + tr(eps)*I", f64::NAN);
        let checks = check_points(&material, &States::of(&material));
        assert_eq!(checks.len(), 2);
        assert!(checks.iter().all(|check| !check.passed && check.detail.contains("the tangent is not finite at")));
    }

    #[test]
    fn with_no_state_every_check_fails() {
        let law = Law::shipped("linear-elastic").unwrap();
        let material = law.material(&[("E", 1.0), ("nu", 0.0)], Hypothesis::PlaneStrain).unwrap();
        let checks = check_points(&material, &States { groups: Vec::new() });
        assert_eq!(checks.len(), 3);
        assert!(checks.iter().all(|check| !check.passed && check.detail.contains("no strained state")));
    }
}
