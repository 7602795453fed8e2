//! The scatter step: from the element matrices of a batch to the rows of the residual or of a block of the Jacobian.

use std::ops::Range;

use tipfield_algebra::Rows;
use tipfield_mesh::{CellBatch, FieldSpace, RowChunk};

use super::element::ElementMatrix;

/// The residual of a field, or a block of the Jacobian. A field is given by its index among those that are solved for.
#[derive(Clone, Copy)]
pub enum Term {
    Residual(usize),
    /// The derivative of the first field's residual with respect to the second field.
    FieldByField(usize, usize),
    FieldByDisplacement(usize),
    /// The derivative of the solid's internal forces with respect to a field.
    ForceByField(usize),
    /// An approximation of the field's own block after the displacement has been eliminated, for a preconditioner.
    SchurComplement(usize),
}

impl Term {
    pub(super) fn field(self) -> usize {
        let (Self::Residual(field)
        | Self::FieldByField(field, _)
        | Self::FieldByDisplacement(field)
        | Self::ForceByField(field)
        | Self::SchurComplement(field)) = self;
        field
    }
}

/// A term, and the place for its values. The entries of a matrix are in the order of the space's pattern for that term.
pub struct TermValues<'a> {
    pub(super) term: Term,
    values: &'a mut [f64],
}

/// One chunk's rows of a term. Contributions to the rows of other chunks are skipped.
pub(super) struct ChunkRows<'a> {
    pub term: Term,
    space: FieldSpace<'a>,
    rows: Range<usize>,
    /// The columns of each row, or `None` for a vector.
    columns: Option<&'a Rows<u32>>,
    values: &'a mut [f64],
}

impl<'a> TermValues<'a> {
    pub fn new(term: Term, values: &'a mut [f64]) -> Self {
        Self { term, values }
    }

    /// Splits off the rows of a chunk. The chunks must come in their order.
    pub(super) fn split_off<'r, const U: usize>(&mut self, space: FieldSpace<'r>, chunk: &RowChunk) -> ChunkRows<'r>
    where
        'a: 'r,
    {
        let unknowns = space.unknowns_at(&chunk.rows);
        let (rows, columns, width) = match self.term {
            Term::Residual(_) => (unknowns, None, 1),
            Term::FieldByField(..) | Term::SchurComplement(_) => (unknowns, Some(space.pattern().columns()), 1),
            Term::FieldByDisplacement(_) => (unknowns, Some(space.nodes_near_unknowns()), U),
            Term::ForceByField(_) => (chunk.rows.clone(), Some(space.unknowns_near_nodes()), U),
        };
        let count = columns.map_or(rows.len(), |columns| columns.start(rows.end) - columns.start(rows.start));
        let values = self.values.split_off_mut(..width * count).unwrap_or_default();
        ChunkRows { term: self.term, space, rows, columns, values }
    }
}

impl ChunkRows<'_> {
    pub fn clear(&mut self) {
        self.values.fill(0.0);
    }

    /// Adds the element matrices of a batch. `slots` are the batch's part of the chunk's slots.
    pub fn add(&mut self, batch: &CellBatch, slots: &[u16], element: &ElementMatrix) {
        let cell_nodes = batch.shape.nodes();
        for (lane, &cell) in batch.cells().iter().enumerate() {
            let nodes = self.space.mesh().cells()[cell as usize].nodes();
            for (a, &node) in nodes[..element.rows].iter().enumerate() {
                let row = match self.term {
                    Term::ForceByField(_) => Some(node as usize),
                    _ => self.space.unknown_at(node as usize),
                };
                let Some(row) = row.filter(|row| self.rows.contains(row)) else { continue };
                let Some(columns) = self.columns else {
                    self.values[row - self.rows.start] += element.row(a)[0].0[lane];
                    continue;
                };
                let first = columns.start(row) - columns.start(self.rows.start);
                let slots = &slots[(lane * cell_nodes + a) * cell_nodes..][..cell_nodes];
                for (b, entries) in element.row(a).chunks_exact(element.width).enumerate() {
                    // The slots of the mesh apply only to a row that has a column for every node.
                    let slot = if element.columns == cell_nodes {
                        usize::from(slots[b])
                    } else {
                        let unknown = self.space.unknown_at(nodes[b] as usize).unwrap_or_default();
                        columns[row].partition_point(|&column| (column as usize) < unknown)
                    };
                    for (sum, entry) in self.values[(first + slot) * element.width..].iter_mut().zip(entries) {
                        *sum += entry.0[lane];
                    }
                }
            }
        }
    }
}
