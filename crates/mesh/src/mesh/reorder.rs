//! Orienting imported cells, and sorting them so that neighbours are close in memory.

use rayon::prelude::*;
use tipfield_algebra::{chunk_length, parallel};

use super::Cell;
use crate::element::Shape;
use crate::geometry::{Point, bounds, distance, minus};

/// Two reference nodes coincide if their distance is below this value.
const NODE_TOLERANCE: f64 = 1e-9;

/// The original index of a cell, and its Morton code, which is its position along the Z-curve.
#[derive(Clone, Copy)]
struct SortEntry {
    morton_code: u64,
    cell: usize,
}

/// Gives the cells a positive Jacobian, removes duplicates, and sorts them along a Z-curve. Returns the new index of
/// each cell.
pub(super) fn orient_and_sort(nodes: &[Point], cells: &mut Vec<Cell>) -> Vec<u32> {
    let boxes = orient_and_bound(nodes, cells);
    let curve = ZCurve::over(bounds(boxes.as_flattened().iter().copied()), cells[0].shape.dimension());
    let mut entries =
        parallel::tabulate(cells.len(), &|cell| SortEntry { morton_code: curve.morton_code(boxes[cell][0]), cell });

    // Two cells with the same corners are the same cell.
    let corners = |entry: &SortEntry| {
        let cell_corners = cells[entry.cell].corners();
        let mut corners = [0; 8];
        corners[..cell_corners.len()].copy_from_slice(cell_corners);
        corners.sort_unstable();
        corners
    };
    let order =
        |a: &SortEntry, b: &SortEntry| a.morton_code.cmp(&b.morton_code).then_with(|| corners(a).cmp(&corners(b)));
    entries.par_sort_unstable_by(|a, b| order(a, b).then(a.cell.cmp(&b.cell)));

    let mut new_indices = vec![0; cells.len()];
    let mut kept = Vec::with_capacity(cells.len());
    for copies in entries.chunk_by(|a, b| order(a, b).is_eq()) {
        for copy in copies {
            new_indices[copy.cell] = kept.len() as u32;
        }
        kept.push(copies[0].cell);
    }
    *cells = parallel::tabulate(kept.len(), &|index| cells[kept[index]].clone());
    new_indices
}

/// Mirrors the cells that have a negative Jacobian, and returns the bounding box of each cell.
fn orient_and_bound(nodes: &[Point], cells: &mut [Cell]) -> Vec<[Point; 2]> {
    let cells_per_task = chunk_length(cells.len());
    let at_centre = Shape::ALL.map(|shape| shape.linear().basis(shape.centre()));
    let boxes = cells.par_iter_mut().with_min_len(cells_per_task).map(|cell| {
        if cell.element(nodes).map(&at_centre[cell.shape as usize]).determinant < 0.0 {
            *cell = mirrored(cell);
        }
        bounds(cell.element(nodes).corners())
    });
    boxes.collect()
}

/// A copy of a cell with its first two reference axes exchanged, which reverses the sign of its Jacobian.
fn mirrored(cell: &Cell) -> Cell {
    let nodes = cell.shape.reference_nodes();
    let image = |&[r, s, t]: &Point| nodes.iter().position(|node| distance(*node, [s, r, t]) < NODE_TOLERANCE);
    Cell::new(cell.shape, nodes.iter().filter_map(image).map(|local| cell.nodes[local]))
}

/// Morton's Z-curve through a square or a cube. The Morton code of a point interleaves the bits of its coordinates.
struct ZCurve {
    corner: Point,
    side: f64,
    dimension: usize,
    /// A table that spreads the bits of a byte, with gaps for the bits of the other axes.
    spread: [u64; 256],
}

impl ZCurve {
    fn over([corner, high]: [Point; 2], dimension: usize) -> Self {
        let spread = std::array::from_fn(|byte| (0..8).map(|bit| (byte as u64 >> bit & 1) << (dimension * bit)).sum());
        Self { corner, side: minus(high, corner).into_iter().fold(0.0, f64::max), dimension, spread }
    }

    fn morton_code(&self, point: Point) -> u64 {
        let bits = 64 / self.dimension;
        let mut code = 0;
        for axis in 0..self.dimension {
            let level = ((point[axis] - self.corner[axis]) / self.side * ((1u64 << bits) - 1) as f64) as u64;
            for (bit, byte) in (0..bits).step_by(8).zip(level.to_le_bytes()) {
                code |= self.spread[usize::from(byte)] << (self.dimension * bit + axis);
            }
        }
        code
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_takes_a_bit_from_each_axis_in_turn() {
        let plane = ZCurve::over([[0.0; 3], [u32::MAX.into(), 1.0, 0.0]], 2);
        assert_eq!(plane.morton_code([0b1_0000_0011 as f64 + 0.5, 0b110 as f64 + 0.5, 0.0]), 1 << 16 | 0b10_11_01);
        let solid = ZCurve::over([[1.0; 3], [3.0; 3]], 3);
        assert_eq!(solid.morton_code([3.0; 3]), u64::MAX >> 1);
        assert_eq!(solid.morton_code([1.0, 1.0, 3.0]).count_ones(), 21);
        assert_eq!(solid.morton_code([1.0, 1.0, 3.0]) & 0o77, 0o44);
    }
}
