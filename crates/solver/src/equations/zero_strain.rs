//! A body with no strain.

use tipfield_algebra::vector;
use tipfield_laws::{Hypothesis, Tensor};
use tipfield_mesh::geometry::Vector;

use super::Equations;
use crate::on_unknowns;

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
    if equations.body.largest_initial_stress() == 0.0 { 0.0 } else { on_unknowns!(equations.problem, with(equations)) }
}

impl Equations {
    /// Whether `u` strains no cell.
    pub(crate) fn is_unstrained_by(&self, u: &[Vector]) -> bool {
        let mesh = &self.problem.mesh;
        let rounding = UNSTRAINED * vector::max_norm(u);
        if self.body.hypothesis() == Hypothesis::Axisymmetric && u.iter().any(|[radial, ..]| radial.abs() > rounding) {
            return false;
        }
        for (index, cell) in mesh.cells().iter().enumerate() {
            let values = self.problem.cell_values(index, &self.rules);
            for point in values.points() {
                let gradient = values.element.interpolate(point.basis, u).gradient.map(|row| point.map.gradient(row));
                let strain = Tensor::symmetric(gradient);
                let slopes = (0..cell.shape.nodes()).flat_map(|a| point.shape_gradient(a));
                let steepness: f64 = slopes.map(f64::abs).sum();
                if strain.rows().as_flattened().iter().map(|component| component.abs()).sum::<f64>()
                    > rounding * steepness
                {
                    return false;
                }
            }
        }
        true
    }
}
