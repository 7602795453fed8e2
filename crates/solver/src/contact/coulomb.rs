//! The Signorini conditions and Coulomb's law, expressed as the statuses of the two constraints of a node pair.
//!
//! Let m be the multipliers, and g the gap and the slip. Both laws hold exactly when m is the projection of the trial
//! value m − g onto the friction cone (Alart and Curnier, 1991). Newton's method on that equation is an active-set
//! method.

use tipfield_algebra::ConstraintStatus;
use tipfield_mesh::geometry::Pair;
use tipfield_results::ContactState;

/// A pair was sliding if its shear is above this fraction of the friction limit. The shear of a pair that was open is
/// only the error of the solver.
const SLIDING_FRACTION: f64 = 0.5;

/// The statuses of the normal and the tangential constraint of a pair. `normal_index` is the index of the normal
/// constraint among all constraints.
pub(super) fn statuses(multipliers: Pair, jump: Pair, friction: f64, normal_index: usize) -> [ConstraintStatus; 2] {
    let [pressure, shear] = [0, 1].map(|k| multipliers[k] - jump[k]);
    // A sliding pair that reverses its direction first sticks. Otherwise the active set could oscillate for ever.
    let reverses = shear * multipliers[1] < 0.0 && multipliers[1].abs() > SLIDING_FRACTION * friction * pressure;
    if pressure < 0.0 {
        [ConstraintStatus::Inactive; 2]
    } else if friction == 0.0 {
        [ConstraintStatus::Active, ConstraintStatus::Inactive]
    } else if shear.abs() <= friction * pressure || reverses {
        [ConstraintStatus::Active; 2]
    } else {
        [
            ConstraintStatus::Active,
            ConstraintStatus::Proportional { by: normal_index, factor: friction.copysign(shear) },
        ]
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
    use super::*;

    #[test]
    fn a_solution_keeps_its_state_and_a_violation_changes_it() {
        let state = |multipliers, jump| contact_state(&statuses(multipliers, jump, 0.5, 0));
        assert_eq!(state([0.0, 0.0], [1.0, 3.0]), ContactState::Open);
        assert_eq!(state([2.0, 0.9], [0.0, 0.0]), ContactState::Sticking);
        assert_eq!(
            statuses([2.0, -1.0], [0.0, 3.0], 0.5, 4)[1],
            ConstraintStatus::Proportional { by: 4, factor: -0.5 }
        );

        assert_eq!(state([-1.0, 0.0], [0.0, 0.0]), ContactState::Open);
        assert_eq!(state([0.0, 0.0], [-1.0, 0.0]), ContactState::Sticking);
        assert_eq!(state([2.0, 1.1], [0.0, 0.0]), ContactState::Sliding);
        assert_eq!(state([2.0, 1.0], [0.0, 3.0]), ContactState::Sticking);
    }
}
