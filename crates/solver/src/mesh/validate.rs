//! Turning cells from outside into a sound mesh.

use rayon::prelude::*;
use tipfield_algebra::chunk_length;

use super::error::invalid;
use super::{Cell, Mesh, MeshError, Parts};
use crate::Point;
use crate::element::{Element, Rules};
use crate::geometry::{bounds, cross, minus, show};

/// No node of a usable mesh lies in this many cells.
const MAX_CELLS_AT_NODE: usize = 1000;
/// As shares of the box around a cell: the least Jacobian at a Gauss point, and the rounding of one that is zero.
const FLAT: f64 = 1e-12;
const ROUNDING: f64 = 1e-9;

impl Mesh {
    /// A mesh with no sides. Cells may be clockwise, repeated, and in any order.
    pub fn from_cells(nodes: Vec<Point>, mut cells: Vec<Cell>) -> Result<Self, MeshError> {
        if cells.is_empty() || cells.iter().flat_map(Cell::nodes).any(|&node| node as usize >= nodes.len()) {
            invalid!("a mesh needs cells, and nodes for all of them");
        }
        tidy(&nodes, &mut cells);
        Self::new(Parts { nodes, cells, ..Parts::default() }).validated()
    }

    pub(super) fn validated(self) -> Result<Self, MeshError> {
        MeshError::check_size(self.unknowns() as f64)?;
        if !(1e-30..=1e30).contains(&self.size()) {
            invalid!("the mesh must be from 1e-30 to 1e30 across");
        }
        if let Some(node) = (0..self.nodes().len()).find(|&node| self.cells_at_nodes()[node].len() > MAX_CELLS_AT_NODE)
        {
            invalid!("more than {MAX_CELLS_AT_NODE} cells meet at {}", show(self.nodes()[node]));
        }
        let rules = Rules::assembly(3);
        let cells = (0..self.cells().len()).into_par_iter().with_min_len(chunk_length(self.cells().len()));
        if let Some(flaw) = cells.find_map_first(|cell| self.check_cell(cell, &rules).err()) {
            return Err(flaw);
        }
        let mesh = self.with_cracks_opened();
        // A linear cell beside a quadratic one would leave a gap between them.
        if mesh.cells().iter().any(|cell| cell.shape.order() == 2) { mesh.raised() } else { Ok(mesh) }
    }

    fn check_cell(&self, index: usize, rules: &Rules) -> Result<(), MeshError> {
        let cell = &self.cells()[index];
        let element = self.element(index);
        let at = || show(element.position(cell.shape.centre()));
        if (1..cell.shape.nodes()).any(|a| cell.nodes()[..a].contains(&cell.nodes[a])) {
            invalid!("the cell at {} is degenerate: it holds one node twice", at());
        }
        if !is_untangled(&element, rules) {
            invalid!("the cell at {} is tangled or flat: its Jacobian is not positive throughout", at());
        }
        let middle = |face| self.face_nodes(face).nth(1).filter(|_| self.cells()[face.cell].shape.order() == 2);
        for face in self.faces_of(index) {
            let [from, to] = self.ends(face);
            if self.faces_between(from, to).count() > 1 {
                invalid!("the mesh is tangled: the cell at {} is inverted, or overlaps its neighbour", at());
            }
            if middle(face).is_some_and(|own| self.opposite(face).and_then(middle).is_some_and(|other| own != other)) {
                invalid!("the cell at {} shares the ends of an edge with its neighbour, but not its middle", at());
            }
        }
        Ok(())
    }
}

/// The Jacobian may vanish at a node, as it does in a quarter-point element.
fn is_untangled(element: &Element, rules: &Rules) -> bool {
    let [low, high] = element.bounds();
    let scale = (high[0] - low[0]) * (high[1] - low[1]);
    let at_node = |node: &Point| element.map(&element.shape.basis(*node)).determinant;
    rules[element.shape].bases.iter().all(|basis| element.map(basis).determinant > FLAT * scale)
        && element.shape.reference_nodes().iter().all(|node| at_node(node) > -ROUNDING * scale)
}

/// Turns cells anticlockwise, drops repeats, and sorts them along a Z-curve so that neighbours lie close in memory.
/// Returns the new place of each.
pub(super) fn tidy(nodes: &[Point], cells: &mut Vec<Cell>) -> Vec<u32> {
    let cells_a_task = chunk_length(cells.len());
    let turned = cells.par_iter_mut().with_min_len(cells_a_task).map(|cell| {
        let corners = cell.shape.corners();
        let at = cell.gather(nodes);
        if (2..corners).map(|k| cross(minus(at[k - 1], at[0]), minus(at[k], at[0]))).sum::<f64>() < 0.0 {
            cell.nodes[1..corners].reverse();
            cell.nodes[corners..2 * corners].reverse();
        }
        bounds(at[..corners].iter().copied())
    });
    let boxes: Vec<[Point; 2]> = turned.collect();
    let [low, high] = bounds(boxes.as_flattened().iter().copied());
    let extent = (high[0] - low[0]).max(high[1] - low[1]);
    let key = |index: usize| {
        let cell = &cells[index];
        let [lowest, _] = boxes[index];
        let mut corners = [0; 4];
        corners[..cell.shape.corners()].copy_from_slice(cell.corners());
        corners.sort_unstable();
        Key {
            on_curve: interleaved([0, 1].map(|i| ((lowest[i] - low[i]) / extent * f64::from(u32::MAX)) as u64)),
            corners,
        }
    };
    let indices = (0..cells.len()).into_par_iter().with_min_len(cells_a_task);
    let mut keyed: Vec<(Key, usize)> = indices.map(|index| (key(index), index)).collect();
    keyed.par_sort_unstable();
    let mut places = vec![0; cells.len()];
    let mut sorted = Vec::with_capacity(cells.len());
    for copies in keyed.chunk_by(|a, b| a.0 == b.0) {
        for &(_, old) in copies {
            places[old] = sorted.len() as u32;
        }
        sorted.push(cells[copies[0].1]);
    }
    *cells = sorted;
    places
}

/// What cells are sorted by. Two with the same key are the same cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    on_curve: u64,
    corners: [u32; 4],
}

/// The place on a Z-curve of a point whose coordinates have 32 bits.
fn interleaved([x, y]: [u64; 2]) -> u64 {
    let mut place = 0;
    for bit in 0..32 {
        place |= ((x >> bit) & 1) << (2 * bit);
        place |= ((y >> bit) & 1) << (2 * bit + 1);
    }
    place
}
