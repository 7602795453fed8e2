//! Signorini's conditions and Coulomb's law, as the roles of a pair's two constraints.
//!
//! With m the multipliers and g the gap and the slip, both hold exactly when m is the point of the friction cone that
//! stands for the trial m − g (Alart and Curnier, 1991). Newton's method on that equation is an active-set method.

use tipfield_algebra::Role;
use tipfield_mesh::geometry::Pair;
use tipfield_results::Touch;

/// A pair with this share of the whole friction on it was sliding. One that was open has only the solver's noise.
const WAS_SLIDING: f64 = 0.5;

/// The roles across and along the crack. `by` is the place of the first among all constraints.
pub(super) fn roles(multipliers: Pair, jump: Pair, friction: f64, by: usize) -> [Role; 2] {
    let [pressure, drag] = [0, 1].map(|k| multipliers[k] - jump[k]);
    // A pair that slid one way and turns back sticks first, or it could swing to and fro for ever.
    let turns_back = drag * multipliers[1] < 0.0 && multipliers[1].abs() > WAS_SLIDING * friction * pressure;
    if pressure < 0.0 {
        [Role::Released; 2]
    } else if friction == 0.0 {
        [Role::Held, Role::Released]
    } else if drag.abs() <= friction * pressure || turns_back {
        [Role::Held; 2]
    } else {
        [Role::Held, Role::Bounded { by, factor: friction.copysign(drag) }]
    }
}

/// What the faces do at a pair whose constraints have these roles.
pub fn touch(roles: &[Role]) -> Touch {
    match roles {
        [Role::Held, Role::Held, ..] => Touch::Sticking,
        [Role::Held, ..] => Touch::Sliding,
        _ => Touch::Open,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_keeps_its_state_and_a_breach_changes_it() {
        let touch = |multipliers, jump| touch(&roles(multipliers, jump, 0.5, 0));
        assert_eq!(touch([0.0, 0.0], [1.0, 3.0]), Touch::Open);
        assert_eq!(touch([2.0, 0.9], [0.0, 0.0]), Touch::Sticking);
        assert_eq!(roles([2.0, -1.0], [0.0, 3.0], 0.5, 4)[1], Role::Bounded { by: 4, factor: -0.5 });

        assert_eq!(touch([-1.0, 0.0], [0.0, 0.0]), Touch::Open);
        assert_eq!(touch([0.0, 0.0], [-1.0, 0.0]), Touch::Sticking);
        assert_eq!(touch([2.0, 1.1], [0.0, 0.0]), Touch::Sliding);
        assert_eq!(touch([2.0, 1.0], [0.0, 3.0]), Touch::Sticking);
    }
}
