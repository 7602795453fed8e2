//! Batches of cells of one shape, which are processed together in SIMD lanes.

use tipfield_formula::LANES;

use super::Mesh;
use crate::element::Shape;

pub struct CellBatch {
    pub shape: Shape,
    /// The cell in each lane. Unused lanes repeat the first cell.
    pub lanes: [u32; LANES],
    count: usize,
}

impl CellBatch {
    /// Groups cells into batches, and keeps their order within each shape.
    pub fn group(mesh: &Mesh, cells: impl Iterator<Item = usize>) -> Vec<Self> {
        let mut batches: Vec<Self> = Vec::new();
        let mut latest_of_shape: [Option<usize>; Shape::ALL.len()] = Default::default();
        for cell in cells {
            let shape = mesh.cells()[cell].shape;
            let latest = &mut latest_of_shape[shape as usize];
            match latest.map(|index| &mut batches[index]) {
                Some(batch) if batch.count < LANES => {
                    batch.lanes[batch.count] = cell as u32;
                    batch.count += 1;
                }
                _ => {
                    *latest = Some(batches.len());
                    batches.push(Self { shape, lanes: [cell as u32; LANES], count: 1 });
                }
            }
        }
        batches
    }

    #[inline(always)]
    pub fn cells(&self) -> &[u32] {
        &self.lanes[..self.count]
    }
}
