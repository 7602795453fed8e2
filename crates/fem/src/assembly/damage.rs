//! The element loop that evaluates a quantity of a damaged material at every Gauss point.

use std::ops::Range;

use tipfield_algebra::parallel;
use tipfield_laws::Need;
use tipfield_mesh::geometry::Vector;
use tipfield_mesh::{CellBatch, Location};

use super::{Assembler, GaussPoints};
use crate::body::DamageQuantity;

const CELLS_PER_TASK: usize = 256;

impl<const C: usize> Assembler<'_, C> {
    /// The value of a quantity at each Gauss point, cell after cell. The error is a point at which the strain of `u` is
    /// outside the domain of the law.
    #[inline(never)]
    pub fn at_gauss_points(&self, quantity: DamageQuantity, u: &[Vector]) -> Result<Vec<f64>, Location> {
        let need = if quantity == DamageQuantity::StoredEnergy { Need::StressAndTangent } else { Need::Stress };
        let has_initial_stress = self.body.largest_initial_stress() > 0.0;
        let of_cells = |cells: Range<usize>| {
            let mut starts = vec![0];
            for cell in &self.mesh.cells()[cells.clone()] {
                starts.push(starts[starts.len() - 1] + self.rules[cell.shape].weights.len());
            }
            let mut values = vec![0.0; starts[cells.len()]];
            let mut points = GaussPoints::default();
            for batch in CellBatch::group(self.mesh, cells.clone()) {
                self.gather(&batch, u, need, &mut points)?;
                let found = self.law(&batch).damage_quantity(quantity, &points.states, has_initial_stress);
                for (lane, &cell) in batch.cells().iter().enumerate() {
                    for (value, found) in values[starts[cell as usize - cells.start]..].iter_mut().zip(&found) {
                        *value = found.0[lane];
                    }
                }
            }
            Ok(values)
        };
        let parts = parallel::map(parallel::ranges(self.mesh.cells().len(), CELLS_PER_TASK), of_cells);
        Ok(parts.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
    }
}
