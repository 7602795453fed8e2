//! The sparsity pattern of the global matrix, and the positions of each cell's stiffness entries in it.
//!
//! Each chunk of rows lists every cell that contributes to it. A cell that contributes to two chunks is therefore
//! computed twice, but no two threads write to the same row.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use tipfield_algebra::{Rows, SparsityPattern, assembly_chunks};

use super::{CellBatch, Mesh};
use crate::element::MAX_NODES;

pub struct AssemblyLayout {
    pub pattern: Arc<SparsityPattern>,
    pub chunks: Vec<RowChunk>,
}

pub struct RowChunk {
    pub rows: Range<usize>,
    pub batches: Vec<CellBatch>,
    /// For each cell, and for each pair of its nodes, the position of the second node's column in the first node's row.
    pub slots: Vec<u16>,
}

impl AssemblyLayout {
    pub fn new(mesh: &Mesh) -> Self {
        let cells_at_nodes = mesh.cells_at_nodes();
        // `taken_by` records, for each node, the last row to which it was added.
        let columns = Rows::build_with(mesh.nodes().len(), |node, row, taken_by: &mut Vec<u32>| {
            taken_by.resize(mesh.nodes().len(), u32::MAX);
            for &cell in &cells_at_nodes[node] {
                for &other in mesh.cells()[cell as usize].nodes() {
                    if std::mem::replace(&mut taken_by[other as usize], node as u32) != node as u32 {
                        row.push(other);
                    }
                }
            }
            row.sort_unstable();
        });
        let chunks = assembly_chunks(mesh.nodes().len())
            .into_par_iter()
            .map(|rows| RowChunk::new(mesh, &columns, rows))
            .collect();
        Self { pattern: Arc::new(SparsityPattern::new(columns)), chunks }
    }
}

impl RowChunk {
    fn new(mesh: &Mesh, columns: &Rows<u32>, rows: Range<usize>) -> Self {
        let batches = CellBatch::group(mesh, cells_touching(mesh, &rows));
        let pairs = |batch: &CellBatch| batch.cells().len() * batch.shape.nodes().pow(2);
        let mut slots = Vec::with_capacity(batches.iter().map(pairs).sum());
        // In a grid, a cell usually has the same slots as the previous cell.
        let mut latest = [[0u16; MAX_NODES]; MAX_NODES];
        for &cell in batches.iter().flat_map(CellBatch::cells) {
            let nodes = mesh.cells()[cell as usize].nodes();
            for (&node, latest) in nodes.iter().zip(&mut latest) {
                let row = &columns[node as usize];
                for (other, slot) in nodes.iter().zip(latest) {
                    if row.get(usize::from(*slot)) != Some(other) {
                        *slot = row.partition_point(|column| column < other) as u16;
                    }
                    slots.push(*slot);
                }
            }
        }
        Self { rows, batches, slots }
    }
}

/// The cells that contain any of `nodes`, in ascending order.
fn cells_touching(mesh: &Mesh, nodes: &Range<usize>) -> impl Iterator<Item = usize> {
    let cells_at_nodes = mesh.cells_at_nodes();
    let mut is_touching = vec![false; mesh.cells().len()];
    let mut first = usize::MAX;
    let mut last = 0;
    for &cell in &cells_at_nodes.items()[cells_at_nodes.start(nodes.start)..cells_at_nodes.start(nodes.end)] {
        is_touching[cell as usize] = true;
        first = first.min(cell as usize);
        last = last.max(cell as usize);
    }
    (first..=last).filter(move |&cell| is_touching[cell])
}
