//! Signorini's conditions and Coulomb's law, as the roles of a pair's two constraints.
//!
//! With m the multipliers and g the gap and the slip, both hold exactly when m is the point of the friction cone that
//! stands for the trial m − g (Alart and Curnier, 1991). Newton's method on that equation is an active-set method.

use tipfield_algebra::ConstraintStatus;
use tipfield_mesh::geometry::Pair;
use tipfield_results::ContactState;

/// A pair with this share of the whole friction on it was sliding. One that was open has only the solver's noise.
const WAS_SLIDING: f64 = 0.5;

/// The roles across and along the crack. `by` is the place of the first among all constraints.
pub(super) fn statuses(multipliers: Pair, jump: Pair, friction: f64, by: usize) -> [ConstraintStatus; 2] {
    let [pressure, drag] = [0, 1].map(|k| multipliers[k] - jump[k]);
    // A pair that slid one way and turns back sticks first, or it could swing to and fro for ever.
    let turns_back = drag * multipliers[1] < 0.0 && multipliers[1].abs() > WAS_SLIDING * friction * pressure;
    if pressure < 0.0 {
        [ConstraintStatus::Inactive; 2]
    } else if friction == 0.0 {
        [ConstraintStatus::Active, ConstraintStatus::Inactive]
    } else if drag.abs() <= friction * pressure || turns_back {
        [ConstraintStatus::Active; 2]
    } else {
        [ConstraintStatus::Active, ConstraintStatus::Proportional { by, factor: friction.copysign(drag) }]
    }
}

/// What the faces do at a pair whose constraints have these roles.
pub fn contact_state(roles: &[ConstraintStatus]) -> ContactState {
    match roles {
        [ConstraintStatus::Active, ConstraintStatus::Active, ..] => ContactState::Sticking,
        [ConstraintStatus::Active, ..] => ContactState::Sliding,
        _ => ContactState::Open,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_keeps_its_state_and_a_breach_changes_it() {
        let touch = |multipliers, jump| contact_state(&statuses(multipliers, jump, 0.5, 0));
        assert_eq!(touch([0.0, 0.0], [1.0, 3.0]), ContactState::Open);
        assert_eq!(touch([2.0, 0.9], [0.0, 0.0]), ContactState::Sticking);
        assert_eq!(
            statuses([2.0, -1.0], [0.0, 3.0], 0.5, 4)[1],
            ConstraintStatus::Proportional { by: 4, factor: -0.5 }
        );

        assert_eq!(touch([-1.0, 0.0], [0.0, 0.0]), ContactState::Open);
        assert_eq!(touch([0.0, 0.0], [-1.0, 0.0]), ContactState::Sticking);
        assert_eq!(touch([2.0, 1.1], [0.0, 0.0]), ContactState::Sliding);
        assert_eq!(touch([2.0, 1.0], [0.0, 3.0]), ContactState::Sticking);
    }
}
