//! A body with no strain.

use tipfield_algebra::vector;
use tipfield_laws::Hypothesis;

use super::Equations;
use crate::geometry::Pair;

/// A strain is rounding if it moves a cell's nodes by less than this share of the largest displacement.
const UNSTRAINED: f64 = 1e-13;

pub(super) fn force_at_rest(equations: &Equations) -> f64 {
    fn with<const U: usize, const C: usize>(equations: &Equations) -> f64 {
        let nodes = equations.load.len();
        let mut forces = vector::zeros::<U>(nodes);
        // Where a law does not hold at zero strain, the solve will say so.
        let _ = equations.assembler::<C>().add_internal_forces(&vector::zeros(nodes), &mut forces, None);
        vector::norm(&forces)
    }
    match equations.body.hypothesis() {
        _ if equations.body.stress_at_rest() == 0.0 => 0.0,
        Hypothesis::AntiPlane => with::<1, 6>(equations),
        _ => with::<2, 4>(equations),
    }
}

impl Equations {
    /// Whether `u` strains no cell.
    pub(crate) fn is_unstrained_by(&self, u: &[Pair]) -> bool {
        let mesh = &self.problem.mesh;
        let rounding = UNSTRAINED * vector::largest(u);
        if self.body.hypothesis() == Hypothesis::Axisymmetric && u.iter().any(|[radial, _]| radial.abs() > rounding) {
            return false;
        }
        for (index, cell) in mesh.cells().iter().enumerate() {
            let element = mesh.element(index);
            let nodal = cell.gather(u);
            for basis in &self.rules[cell.shape].bases {
                let map = element.map(basis);
                let [[xx, xy], [yx, yy]] = element.interpolate(basis, &nodal).gradient.map(|row| map.gradient(row));
                let slopes = basis.gradients.map(|gradient| map.gradient(gradient));
                let steepness: f64 = slopes.as_flattened().iter().map(|slope| slope.abs()).sum();
                if xx.abs() + yy.abs() + (xy + yx).abs() > rounding * steepness {
                    return false;
                }
            }
        }
        true
    }
}
