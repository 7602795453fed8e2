//! Nodal displacements in twice the usual precision, for a region that is far stiffer than its surroundings.
//!
//! Such a region moves almost rigidly, and its strain is a small difference of large numbers. So the rigid motion of
//! each cell is subtracted without rounding error, before the strain is computed.

use tipfield_algebra::vector::two_sum;
use tipfield_formula::{LANES, Lanes};
use tipfield_mesh::CellBatch;

use super::Assembler;
use super::weak_form::NodalVectors;
use crate::quadrature::Coordinates;

impl<const C: usize> Assembler<'_, C> {
    /// Replaces `offsets`, the displacements of the nodes relative to each cell's first node, by values that include the
    /// remainder and exclude the cell's rotation. `value(node, i)` is a component of the displacement, and `gradients`
    /// are those of the shape functions at one point.
    #[cold]
    pub(super) fn set_precise_offsets<const U: usize>(
        &self,
        batch: &CellBatch,
        value: &dyn Fn(usize, usize) -> f64,
        gradients: &NodalVectors,
        offsets: &mut [[Lanes; U]],
    ) {
        let mut spin = [[Lanes::ZERO; U]; U];
        // A ring cannot rotate without a hoop strain.
        if self.coordinates == Coordinates::Cartesian {
            for (offset, gradient) in offsets.iter().zip(gradients) {
                for i in 0..U {
                    for k in 0..U {
                        spin[i][k] += 0.5 * (offset[i] * gradient[k] - offset[k] * gradient[i]);
                    }
                }
            }
        }
        let positions = self.mesh.nodes();
        for lane in 0..LANES {
            let nodes = self.mesh.cells()[batch.lanes[lane] as usize].nodes();
            let first = nodes[0] as usize;
            for (offset, node) in offsets.iter_mut().zip(nodes.iter().map(|&node| node as usize)) {
                for i in 0..U {
                    let [mut sum, mut lost] = two_sum(value(node, i), -value(first, i));
                    lost += self.remainder[node][i] - self.remainder[first][i];
                    for k in 0..U {
                        let rate = -spin[i][k].0[lane];
                        let [arm, lost_of_arm] = two_sum(positions[node][k], -positions[first][k]);
                        let [next, lost_in_sum] = two_sum(sum, rate * arm);
                        lost += lost_in_sum + rate.mul_add(arm, -(rate * arm)) + rate * lost_of_arm;
                        sum = next;
                    }
                    offset[i].0[lane] = sum + lost;
                }
            }
        }
    }
}
