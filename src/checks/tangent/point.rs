//! The tangent at material points.

use tipfield_laws::{Material, Response, Tensor};
use tipfield_report::results::{Axis, Chart, Check, CheckKind, Series, Stroke};
use tipfield_report::text::number;

use super::States;
use super::differences::{self, Findings, Subject};

const COMPONENTS: [&str; 4] = ["11", "22", "33", "21"];
/// How far the generated kernel may be from dual numbers, relative to the largest entry of each row.
const AGREEMENT: f64 = 1e-12;

struct AtPoint<'a> {
    material: &'a Material,
    strain: [f64; 4],
    tangent: [[f64; 4]; 4],
}

fn entry_name(row: usize, column: usize, strain: [f64; 4]) -> String {
    format!("dT{}/deps{} at eps = ({})", COMPONENTS[row], COMPONENTS[column], strain.map(|e| number(e, 3)).join(", "))
}

impl Subject for AtPoint<'_> {
    fn state(&self) -> &[f64] {
        &self.strain
    }

    fn function(&self, at: &[f64]) -> Option<Vec<f64>> {
        self.material.at(Tensor::from_components(at.try_into().ok()?)).map(|state| state.stress.components().to_vec())
    }

    fn derivative(&self, direction: &[f64]) -> Vec<f64> {
        self.tangent.iter().map(|row| row.iter().zip(direction).map(|(entry, change)| entry * change).sum()).collect()
    }

    fn directions(&self) -> Vec<Vec<f64>> {
        let size = self.strain.iter().fold(0.0, |size, e| e.abs().max(size));
        (0..4).map(|j| (0..4).map(|i| if i == j { size } else { 0.0 }).collect()).collect()
    }

    fn entry_name(&self, direction: usize, row: usize) -> String {
        entry_name(row, direction, self.strain)
    }
}

/// `reference` is the same law on dual numbers. A law that itself runs on them has only the differences to answer to.
pub fn check_points(material: &Material, reference: Option<&Material>, states: &States) -> Vec<Check> {
    let findings = |strain: &Tensor| {
        Some(Findings::of(&AtPoint { material, strain: strain.components(), tangent: material.at(*strain)?.tangent }))
    };
    let group = |(name, strains): &(&str, Vec<Tensor>)| {
        Some(((*name).to_owned(), strains.iter().filter_map(findings).reduce(Findings::worse)?))
    };
    let mut checks: Vec<Check> =
        reference.map(|reference| against_dual_numbers(material, reference, states)).into_iter().collect();
    checks.extend(differences::checks(
        CheckKind::PointTangent,
        "point tangent",
        &states.0.iter().filter_map(group).collect::<Vec<_>>(),
    ));
    checks
}

fn against_dual_numbers(material: &Material, reference: &Material, states: &States) -> Check {
    let (mut worst, mut series, mut count) = ((0.0, "every entry".to_owned()), Vec::new(), 0.0);
    for (group, strains) in &states.0 {
        let mut points = Vec::new();
        for &strain in strains {
            let (error, name) = match (material.at(strain), reference.at(strain)) {
                (Some(found), Some(expected)) => largest_difference(&found, &expected, strain.components()),
                _ => (1.0, "whether the law holds".to_owned()),
            };
            count += 1.0;
            points.push([count, error.max(1e-17)]);
            worst = if error > worst.0 { (error, name) } else { worst };
        }
        series.push(Series::new(*group, Stroke::Markers, points));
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
        format!("worst in {count} states: {}, off by {} (tolerance {AGREEMENT:e})", worst.1, number(worst.0, 2));
    Check::new(CheckKind::PointTangent, "point tangent: dual numbers", worst.0 <= AGREEMENT, detail).with_chart(chart)
}

fn largest_difference(found: &Response, expected: &Response, strain: [f64; 4]) -> (f64, String) {
    let rows = |state: &Response| state.tangent.into_iter().chain([state.stress.components()]);
    let errors = rows(found).zip(rows(expected)).enumerate().flat_map(|(row, (found, expected))| {
        let size = expected.iter().fold(f64::MIN_POSITIVE, |size, entry| entry.abs().max(size));
        (0..4).map(move |column| (((found[column] - expected[column]).abs() / size).min(f64::MAX), row, column))
    });
    let (error, row, column) = errors.fold((0.0, 0, 0), |worst, next| if next.0 > worst.0 { next } else { worst });
    (error, if row < 4 { entry_name(row, column, strain) } else { format!("T{}", COMPONENTS[column]) })
}
