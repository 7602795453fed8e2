//! The Signorini conditions and Coulomb's law, expressed as the statuses of the constraints of a node pair.
//!
//! Let m be the multipliers, and g the gap and the slip. Both laws hold exactly when m is the projection of the trial
//! value m − g onto the friction cone (Alart and Curnier, 1991). Newton's method on that equation is an active-set
//! method.

use tipfield_algebra::ConstraintStatus;
use tipfield_mesh::geometry::{Vector, dot, left_normal, length, minus, scaled};
use tipfield_results::ContactState;

/// A pair was sliding if its shear is above this fraction of the friction limit. The shear of a pair that was open is
/// only the error of the solver.
const SLIDING_FRACTION: f64 = 0.5;

/// The statuses of the normal constraint and the two tangential constraints of a pair. `normal_index` is the index of the
/// normal constraint among all constraints. A plane body has no third constraint.
pub(super) fn statuses(multipliers: Vector, jump: Vector, friction: f64, normal_index: usize) -> [ConstraintStatus; 3] {
    use ConstraintStatus::{Active, Inactive, Proportional};
    let [pressure, shear @ ..] = minus(multipliers, jump);
    let [_, last_shear @ ..] = multipliers;
    let limit = friction * pressure;
    // A sliding pair that reverses its direction first sticks. Otherwise the active set could oscillate for ever.
    let reverses = dot(shear, last_shear) < 0.0 && length(last_shear) > SLIDING_FRACTION * limit;
    if pressure < 0.0 {
        [Inactive; 3]
    } else if friction == 0.0 {
        [Active, Inactive, Inactive]
    } else if length(shear) <= limit || reverses {
        [Active; 3]
    } else {
        // The projection onto the circle of the friction limit shrinks a change across the direction of slip.
        let direction = shear.map(|component| component / length(shear));
        let across = left_normal(direction);
        let sliding = |k: usize| Proportional {
            by: normal_index,
            factor: friction * direction[k],
            transverse: scaled(limit / length(shear) * across[k], across),
        };
        [Active, sliding(0), sliding(1)]
    }
}

/// The contact state (open, sticking or sliding) of a pair whose constraints have the given statuses.
pub fn contact_state(statuses: &[ConstraintStatus]) -> ContactState {
    match statuses {
        [ConstraintStatus::Active, ConstraintStatus::Active, ..] => ContactState::Sticking,
        [ConstraintStatus::Active, ..] => ContactState::Sliding,
        _ => ContactState::Open,
    }
}

#[cfg(test)]
mod tests {
    use tipfield_mesh::geometry::in_plane;

    use super::*;

    #[test]
    fn a_solution_keeps_its_state_and_a_violation_changes_it() {
        let state = |multipliers, jump| contact_state(&statuses(in_plane(multipliers), in_plane(jump), 0.5, 0));
        assert_eq!(state([0.0, 0.0], [1.0, 3.0]), ContactState::Open);
        assert_eq!(state([2.0, 0.9], [0.0, 0.0]), ContactState::Sticking);
        assert_eq!(
            statuses([2.0, -1.0, 0.0], [0.0, 3.0, 0.0], 0.5, 4)[1],
            ConstraintStatus::Proportional { by: 4, factor: -0.5, transverse: [0.0; 2] }
        );

        assert_eq!(state([-1.0, 0.0], [0.0, 0.0]), ContactState::Open);
        assert_eq!(state([0.0, 0.0], [-1.0, 0.0]), ContactState::Sticking);
        assert_eq!(state([2.0, 1.1], [0.0, 0.0]), ContactState::Sliding);
        assert_eq!(state([2.0, 1.0], [0.0, 3.0]), ContactState::Sticking);
    }
}
