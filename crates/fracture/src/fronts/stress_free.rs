//! The material along a leg, in the state in which it is free of stress.

use tipfield_laws::{Hypothesis, PlaneModuli, Stiffness, StressFreeState, Tensor};
use tipfield_solver::Solution;

use super::curve::{ClosestPoint, FrontSegment};
use crate::reason_for_no_modulus;
use crate::williams::Williams;

/// Each list has a value for each station.
pub(super) struct Rest {
    /// It is zero unless the law has a stress at zero strain.
    strains: Vec<Tensor>,
    /// Or why there are none.
    moduli: Vec<Result<PlaneModuli, &'static str>>,
}

impl Rest {
    pub fn along(solution: &Solution, leg: &FrontSegment) -> Self {
        let body = solution.body();
        let at_station = |station: usize| {
            let spot = body.region_map.point(leg.site(station, 0.0));
            StressFreeState::of(&body.region_material(spot.region).assignment.material_at(&spot).ok()?, 0.0)
        };
        let count = leg.nodes.len();
        let states = if body.is_uniform() { vec![at_station(0); count] } else { (0..count).map(at_station).collect() };
        let moduli = |state: &Option<StressFreeState>| match state.map(|state| state.stiffness) {
            Some(Stiffness::Isotropic(moduli)) if Williams::new(moduli, Hypothesis::Solid).is_some() => Ok(moduli),
            _ => Err(reason_for_no_modulus(*state)),
        };
        Self {
            strains: states.iter().map(|state| state.map_or(Tensor::default(), |state| state.strain)).collect(),
            moduli: states.iter().map(moduli).collect(),
        }
    }

    /// The singular field at a station, or why it has none.
    pub fn williams_at(&self, station: usize) -> Result<Williams, &'static str> {
        Williams::new(self.moduli[station]?, Hypothesis::Solid).ok_or(reason_for_no_modulus(None))
    }

    pub fn moduli(&self, foot: &ClosestPoint) -> Option<PlaneModuli> {
        let [from, to] = [self.moduli[foot.node].ok()?, self.moduli[foot.node + 1].ok()?];
        let between = |a: f64, b: f64| a + foot.fraction * (b - a);
        Some(PlaneModuli { lambda: between(from.lambda, to.lambda), mu: between(from.mu, to.mu) })
    }

    pub fn strain(&self, foot: &ClosestPoint) -> Tensor {
        self.strains[foot.node] + foot.fraction * self.change_of_strain(foot)
    }

    /// Over the step that a foot lies on.
    pub fn change_of_strain(&self, foot: &ClosestPoint) -> Tensor {
        self.strains[foot.node + 1] - self.strains[foot.node]
    }
}
