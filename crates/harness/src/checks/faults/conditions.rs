//! Mistakes in boundary conditions. Each function leaves a condition of another kind unchanged.

use std::sync::Arc;

use tipfield_mesh::geometry::{Vector, scaled};
use tipfield_solver::{BoundaryCondition, ConditionKind, DisplacementComponent, Load};

pub(super) fn with_traction_times(condition: &BoundaryCondition, factor: f64) -> BoundaryCondition {
    with_changed_traction(condition, move |traction| scaled(factor, traction))
}

pub(super) fn without_traction_along(condition: &BoundaryCondition, axis: usize) -> BoundaryCondition {
    with_changed_traction(condition, move |mut traction| {
        traction[axis] = 0.0;
        traction
    })
}

fn with_changed_traction(
    condition: &BoundaryCondition,
    change: impl Fn(Vector) -> Vector + Send + Sync + 'static,
) -> BoundaryCondition {
    let ConditionKind::Load(load) = &condition.0 else { return condition.clone() };
    let correct = load.traction.clone();
    BoundaryCondition(ConditionKind::Load(Load {
        traction: Arc::new(move |point, normal| change(correct(point, normal))),
        ..*load
    }))
}

pub(super) fn with_force_times(condition: &BoundaryCondition, factor: f64) -> BoundaryCondition {
    match condition.0 {
        ConditionKind::Force(force) => BoundaryCondition::force(scaled(factor, force)),
        _ => condition.clone(),
    }
}

/// Prescribes along `axis` the displacement that the condition prescribes along `intended`.
pub(super) fn with_wrong_direction(
    condition: &BoundaryCondition,
    intended: DisplacementComponent,
    axis: usize,
) -> BoundaryCondition {
    match &condition.0 {
        ConditionKind::Displacement { along, value } if *along == intended => {
            BoundaryCondition::displacement(axis, value.clone())
        }
        _ => condition.clone(),
    }
}

pub(super) fn without_rigidity(condition: &BoundaryCondition) -> BoundaryCondition {
    if matches!(condition.0, ConditionKind::Rigid(_)) { BoundaryCondition::traction([0.0]) } else { condition.clone() }
}
