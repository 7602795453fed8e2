//! Mistakes in boundary conditions. Each function leaves a condition of another kind unchanged.

use std::sync::Arc;

use tipfield_mesh::geometry::{Vector, scaled};
use tipfield_solver::{Along, Condition, Kind, Load};

pub(super) fn with_traction_times(condition: &Condition, factor: f64) -> Condition {
    with_changed_traction(condition, move |traction| scaled(factor, traction))
}

pub(super) fn without_traction_along(condition: &Condition, axis: usize) -> Condition {
    with_changed_traction(condition, move |mut traction| {
        traction[axis] = 0.0;
        traction
    })
}

fn with_changed_traction(
    condition: &Condition,
    change: impl Fn(Vector) -> Vector + Send + Sync + 'static,
) -> Condition {
    let Kind::Load(load) = &condition.0 else { return condition.clone() };
    let correct = load.traction.clone();
    Condition(Kind::Load(Load { traction: Arc::new(move |point, normal| change(correct(point, normal))), ..*load }))
}

pub(super) fn with_force_times(condition: &Condition, factor: f64) -> Condition {
    match condition.0 {
        Kind::Force(force) => Condition::force(scaled(factor, force)),
        _ => condition.clone(),
    }
}

/// Prescribes along `axis` the displacement that the condition prescribes along `intended`.
pub(super) fn with_wrong_direction(condition: &Condition, intended: Along, axis: usize) -> Condition {
    match &condition.0 {
        Kind::Displacement { along, value } if *along == intended => Condition::displacement(axis, value.clone()),
        _ => condition.clone(),
    }
}

pub(super) fn without_rigidity(condition: &Condition) -> Condition {
    if matches!(condition.0, Kind::Rigid(_)) { Condition::traction([0.0]) } else { condition.clone() }
}
