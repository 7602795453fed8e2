//! The material along a front segment, in its stress-free state.

use tipfield_laws::{Hypothesis, PlaneModuli, Stiffness, StressFreeState, Tensor};
use tipfield_solver::Solution;

use super::curve::{ClosestPoint, FrontSegment};
use crate::reason_for_no_modulus;
use crate::williams::Williams;

/// The stress-free strain and the elastic moduli at each node of a front segment.
pub(super) struct StressFreeMaterial {
    /// The stress-free strain at each front node. It is zero unless the law has a stress at zero strain.
    strains: Vec<Tensor>,
    /// The elastic moduli at each front node, or the reason why there are none.
    moduli: Vec<Result<PlaneModuli, &'static str>>,
}

impl StressFreeMaterial {
    pub fn along(solution: &Solution, segment: &FrontSegment) -> Self {
        let body = solution.body();
        let at_front_node = |front_node: usize| {
            let evaluation_point = body.region_map.point(segment.cell_point(front_node, 0.0));
            StressFreeState::of(
                &body.region_material(evaluation_point.region).assignment.material_at(&evaluation_point).ok()?,
                0.0,
            )
        };
        let count = segment.nodes.len();
        let states =
            if body.is_uniform() { vec![at_front_node(0); count] } else { (0..count).map(at_front_node).collect() };
        let moduli = |state: &Option<StressFreeState>| match state.map(|state| state.stiffness) {
            Some(Stiffness::Isotropic(moduli)) if Williams::new(moduli, Hypothesis::Solid).is_some() => Ok(moduli),
            _ => Err(reason_for_no_modulus(*state)),
        };
        Self {
            strains: states.iter().map(|state| state.map_or(Tensor::default(), |state| state.strain)).collect(),
            moduli: states.iter().map(moduli).collect(),
        }
    }

    /// Williams' field at a front node, or the reason why there is none.
    pub fn williams_at(&self, front_node: usize) -> Result<Williams, &'static str> {
        Williams::new(self.moduli[front_node]?, Hypothesis::Solid).ok_or(reason_for_no_modulus(None))
    }

    pub fn moduli(&self, closest: &ClosestPoint) -> Option<PlaneModuli> {
        let [from, to] = [self.moduli[closest.node].ok()?, self.moduli[closest.node + 1].ok()?];
        let interpolate = |a: f64, b: f64| a + closest.fraction * (b - a);
        Some(PlaneModuli { lambda: interpolate(from.lambda, to.lambda), mu: interpolate(from.mu, to.mu) })
    }

    pub fn strain(&self, closest: &ClosestPoint) -> Tensor {
        self.strains[closest.node] + closest.fraction * self.change_of_strain(closest)
    }

    /// The change of the stress-free strain over the step of the front that contains `closest`.
    pub fn change_of_strain(&self, closest: &ClosestPoint) -> Tensor {
        self.strains[closest.node + 1] - self.strains[closest.node]
    }
}
