//! The scatter step of assembly: from the element forces and stiffness matrices of a batch of cells to the rows of the
//! residual and of the tangent matrix.

use tipfield_algebra::Block;
use tipfield_formula::Lanes;
use tipfield_mesh::{CellBatch, Mesh, RowChunk};

/// The number of blocks that are set to zero ahead of their first use. This saves a separate pass over the matrix.
const CLEARED_AHEAD: usize = 256;

/// A force on each node of a batch's cells.
pub(super) type NodalForces<const NODES: usize, const U: usize> = [[Lanes; U]; NODES];

/// The element stiffness matrices of a batch, by columns: the nodal forces for a unit change of each unknown of each
/// node.
pub(super) type ElementStiffness<const NODES: usize, const U: usize> = [[NodalForces<NODES, U>; U]; NODES];

/// One chunk's rows of the residual and of the tangent matrix. Contributions to nodes of other chunks are skipped.
pub(super) struct ChunkRows<'a, const U: usize> {
    mesh: &'a Mesh,
    chunk: &'a RowChunk,
    forces: &'a mut [[f64; U]],
    blocks: &'a mut [Block<U>],
    /// The number of blocks that have been set to zero.
    cleared: usize,
    /// The chunk's slots for the cells that have not yet been added.
    slots: &'a [u16],
}

impl<'a, const U: usize> ChunkRows<'a, U> {
    /// Divides the `forces` and the `blocks` of some consecutive chunks among them. There may be no blocks.
    pub fn split(
        mesh: &'a Mesh,
        chunks: &'a [RowChunk],
        mut forces: &'a mut [[f64; U]],
        mut blocks: &'a mut [Block<U>],
    ) -> Vec<Self> {
        let columns = mesh.layout().pattern.columns();
        let mut parts = Vec::new();
        for chunk in chunks {
            let block_count = columns.start(chunk.rows.end) - columns.start(chunk.rows.start);
            parts.push(Self {
                mesh,
                chunk,
                forces: forces.split_off_mut(..chunk.rows.len()).unwrap_or_default(),
                blocks: blocks.split_off_mut(..block_count).unwrap_or_default(),
                cleared: 0,
                slots: &chunk.slots,
            });
        }
        parts
    }

    /// The cells that touch these rows.
    pub fn batches(&self) -> &'a [CellBatch] {
        &self.chunk.batches
    }

    #[inline(always)]
    pub fn add_forces<const NODES: usize>(&mut self, batch: &CellBatch, forces: &NodalForces<NODES, U>) {
        let cells = self.mesh.cells();
        let first_row = self.chunk.rows.start;
        for (lane, &cell) in batch.cells().iter().enumerate() {
            for (force, &node) in forces.iter().zip(cells[cell as usize].nodes()) {
                if let Some(sum) = self.forces.get_mut((node as usize).wrapping_sub(first_row)) {
                    add_lane(sum, force, lane);
                }
            }
        }
    }

    /// Adds the element stiffness matrices of a batch. The batches of the chunk must be added in order.
    #[inline(always)]
    pub fn add_stiffness<const NODES: usize>(&mut self, batch: &CellBatch, columns: &ElementStiffness<NODES, U>) {
        let cells = self.mesh.cells();
        let rows = self.chunk.rows.clone();
        let pattern = self.mesh.layout().pattern.columns();
        let first_block = pattern.start(rows.start);
        for (lane, &cell) in batch.cells().iter().enumerate() {
            let (slots, remaining_slots) = self.slots.split_at(NODES * NODES);
            self.slots = remaining_slots;
            for (a, &node) in cells[cell as usize].nodes()[..NODES].iter().enumerate() {
                if !rows.contains(&(node as usize)) {
                    continue;
                }
                let range = pattern.range(node as usize);
                self.clear_up_to(range.end - first_block);
                let row = &mut self.blocks[range.start - first_block..range.end - first_block];
                for (b, columns_of_node) in columns.iter().enumerate() {
                    let block = &mut row[usize::from(slots[a * NODES + b])];
                    for (sum, forces) in block.iter_mut().zip(columns_of_node) {
                        add_lane(sum, &forces[a], lane);
                    }
                }
            }
        }
    }

    /// Passes over a batch whose stiffness matrices are not added.
    pub fn skip(&mut self, batch: &CellBatch) {
        self.slots = &self.slots[batch.cells().len() * batch.shape.nodes().pow(2)..];
    }

    #[inline(always)]
    fn clear_up_to(&mut self, end: usize) {
        if end > self.cleared {
            let ahead = self.blocks.len().min(end + CLEARED_AHEAD);
            self.blocks[self.cleared..ahead].fill([[0.0; U]; U]);
            self.cleared = ahead;
        }
    }
}

#[inline(always)]
fn add_lane<const U: usize>(sum: &mut [f64; U], force: &[Lanes; U], lane: usize) {
    for i in 0..U {
        sum[i] += force[i].0[lane];
    }
}
