//! The state of zero strain: the forces of the initial stress, and the test for a displacement without strain.

use tipfield_algebra::vector;
use tipfield_laws::{Hypothesis, Tensor};
use tipfield_mesh::geometry::Vector;

use super::Equations;
use crate::on_unknowns;

/// A strain is round-off error if it moves a cell's nodes by less than this fraction of the largest displacement.
const ZERO_STRAIN_TOLERANCE: f64 = 1e-13;

pub(super) fn initial_force_norm(equations: &Equations) -> f64 {
    fn force_norm<const U: usize, const C: usize>(equations: &Equations) -> f64 {
        let nodes = equations.load.len();
        let mut forces = vector::zeros::<U>(nodes);
        // If a constitutive law is not defined at zero strain, the solve reports that later.
        let _ = equations.assembler::<C>().add_internal_forces(&vector::zeros(nodes), &mut forces, None);
        vector::norm(&forces)
    }
    if equations.body.largest_initial_stress() == 0.0 {
        0.0
    } else {
        on_unknowns!(equations.problem, force_norm(equations))
    }
}

impl Equations {
    /// Whether the displacement `u` gives zero strain in every cell.
    pub(crate) fn is_unstrained_by(&self, u: &[Vector]) -> bool {
        let mesh = &self.problem.mesh;
        let tolerance = ZERO_STRAIN_TOLERANCE * vector::max_norm(u);
        if self.body.hypothesis() == Hypothesis::Axisymmetric && u.iter().any(|[radial, ..]| radial.abs() > tolerance) {
            return false;
        }
        for (index, cell) in mesh.cells().iter().enumerate() {
            let values = self.problem.cell_values(index, &self.rules);
            for point in values.points() {
                let gradient = values.element.interpolate(point.basis, u).gradient.map(|row| point.map.gradient(row));
                let strain = Tensor::symmetric(gradient);
                let shape_derivatives = (0..cell.shape.nodes()).flat_map(|a| point.shape_gradient(a));
                let derivative_sum: f64 = shape_derivatives.map(f64::abs).sum();
                if strain.rows().as_flattened().iter().map(|component| component.abs()).sum::<f64>()
                    > tolerance * derivative_sum
                {
                    return false;
                }
            }
        }
        true
    }
}
