//! Warnings about angles that seem to be in degrees. Formulas and laws take angles in radians.

use std::f64::consts::{PI, TAU};

use indexmap::IndexMap;
use tipfield_fem::{MaterialAssignment, ParameterValue};
use tipfield_input::Diagnostic;
use tipfield_results::text::{exact, number};
use tipfield_results::{Code, Warning};

use super::Case;
use super::sweep::Sweep;

/// A rotation of a rigid boundary above this value, in radians, is far outside the range of small rotations.
const LARGE_ROTATION: f64 = 0.25;

/// A warning for each angle whose value seems to be in degrees in at least one run.
pub(crate) fn warnings(case: &Case, sweep: &Sweep) -> Result<Vec<Warning>, Diagnostic> {
    let formulas = case.formulas([]);
    let is_angle = |index: &usize| formulas.iter().any(|formula| formula.takes_as_angle(*index));
    let in_formulas = Vec::from_iter((0..sweep.names().len()).filter(is_angle));
    // For each region, the indices of the law's parameters that are angles.
    let in_laws = Vec::from_iter(case.regions.all.iter().map(|region| {
        let law = region.law.definition();
        Vec::from_iter((0..law.parameters.len()).filter(|&index| law.solid.graph.takes_as_angle(index)))
    }));
    let mut suspects: IndexMap<String, f64> = IndexMap::new();
    for values in (0..sweep.points.len()).map(|point| sweep.values_at(point)) {
        let mut angles =
            Vec::from_iter(in_formulas.iter().filter_map(|&k| values.get_index(k)).map(|(name, value)| (name, *value)));
        if in_laws.iter().any(|indices| !indices.is_empty()) {
            for ((region, indices), material) in
                case.regions.all.iter().zip(&in_laws).zip(case.regions.materials(&values)?)
            {
                let name = |index: usize| &region.law.definition().parameters[index].name;
                angles.extend(
                    indices
                        .iter()
                        .filter_map(|&index| Some((name(index), fixed_parameter(&material.assignment, index)?))),
                );
            }
        }
        for (name, value) in angles.into_iter().filter(|(_, value)| seems_in_degrees(*value)) {
            suspects.entry(name.clone()).or_insert(value);
        }
        let numbers = Vec::from_iter(values.values().copied());
        for boundary in &case.loads.boundaries {
            let large = boundary.prescribed_rotations(&numbers).find(|angle| angle.abs() > LARGE_ROTATION);
            if let Some(angle) = large {
                suspects.entry(format!("boundary.{}.rotation", boundary.name)).or_insert(angle);
            }
        }
    }
    let warning = |(name, value): (String, f64)| {
        Code::AngleInDegrees.warning(format!(
            "`{name}` is {}, and is read in radians, so it equals {}°; if you meant degrees, write {}*pi/180",
            exact(value),
            number(value.to_degrees(), 4),
            exact(value)
        ))
    };
    Ok(suspects.into_iter().map(warning).collect())
}

/// Whether an angle seems to be in degrees. An angle in radians is rarely above 2π, or a whole number above π.
fn seems_in_degrees(angle: f64) -> bool {
    /// The factor 1.01 allows for a value of 2π that was rounded up.
    const FULL_REVOLUTION: f64 = 1.01 * TAU;
    angle.abs() > FULL_REVOLUTION || (angle.abs() > PI && angle.fract() == 0.0)
}

fn fixed_parameter(assignment: &MaterialAssignment, index: usize) -> Option<f64> {
    match assignment {
        MaterialAssignment::Uniform(material) => Some(material.parameters()[index]),
        MaterialAssignment::Varying { parameters, .. } if let ParameterValue::Fixed(value) = parameters[index] => {
            Some(value)
        }
        MaterialAssignment::Varying { .. } => None,
    }
}
