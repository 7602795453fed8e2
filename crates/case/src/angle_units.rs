//! Angles that seem to be in degrees. Formulas take theirs in radians.

use std::f64::consts::{PI, TAU};

use indexmap::IndexMap;
use tipfield_fem::{Filling, Setting};
use tipfield_input::Diagnostic;
use tipfield_results::text::{exact, number};
use tipfield_results::{Code, Warning};

use super::Case;
use super::sweep::Sweep;

/// A rigid side that is turned by more than this many radians is far from a small rotation.
const LARGE_ROTATION: f64 = 0.25;

/// A warning for each name that has such a value in some run.
pub(crate) fn warnings(case: &Case, sweep: &Sweep) -> Result<Vec<Warning>, Diagnostic> {
    let formulas = case.formulas([]);
    let is_angle = |index: &usize| formulas.iter().any(|formula| formula.takes_as_angle(*index));
    let in_formulas = Vec::from_iter((0..sweep.names().len()).filter(is_angle));
    // The places of the angles among the parameters of each region's law.
    let in_laws = Vec::from_iter(case.regions.all.iter().map(|region| {
        let law = region.law.definition();
        Vec::from_iter((0..law.parameters.len()).filter(|&index| law.solid.graph.takes_as_angle(index)))
    }));
    let mut suspects: IndexMap<String, f64> = IndexMap::new();
    for values in (0..sweep.points.len()).map(|point| sweep.values_at(point)) {
        let mut angles =
            Vec::from_iter(in_formulas.iter().filter_map(|&k| values.get_index(k)).map(|(name, value)| (name, *value)));
        if in_laws.iter().any(|places| !places.is_empty()) {
            for ((region, places), filled) in case.regions.all.iter().zip(&in_laws).zip(case.regions.filled(&values)?) {
                let name = |index: usize| &region.law.definition().parameters[index].name;
                angles.extend(places.iter().filter_map(|&index| Some((name(index), fixed(&filled.filling, index)?))));
            }
        }
        for (name, value) in angles.into_iter().filter(|(_, value)| seems_in_degrees(*value)) {
            suspects.entry(name.clone()).or_insert(value);
        }
        let numbers = Vec::from_iter(values.values().copied());
        for side in &case.loads.sides {
            let large = side.set_angles(&numbers).find(|angle| angle.abs() > LARGE_ROTATION);
            if let Some(angle) = large {
                suspects.entry(format!("boundary.{}.rotation", side.name)).or_insert(angle);
            }
        }
    }
    let warning = |(name, value): (String, f64)| {
        Code::AngleInDegrees.warning(format!(
            "`{name}` is {}, and is taken in radians, which is {}°; if degrees were meant, write {}*pi/180",
            exact(value),
            number(value.to_degrees(), 4),
            exact(value)
        ))
    };
    Ok(suspects.into_iter().map(warning).collect())
}

/// Hardly anyone writes more than a turn in radians, or a whole number above half a turn.
fn seems_in_degrees(angle: f64) -> bool {
    /// 2π may have been rounded up.
    const WHOLE_TURN: f64 = 1.01 * TAU;
    angle.abs() > WHOLE_TURN || (angle.abs() > PI && angle.fract() == 0.0)
}

fn fixed(filling: &Filling, index: usize) -> Option<f64> {
    match filling {
        Filling::Uniform(material) => Some(material.parameters()[index]),
        Filling::Varying { parameters, .. } if let Setting::Fixed(value) = parameters[index] => Some(value),
        Filling::Varying { .. } => None,
    }
}
