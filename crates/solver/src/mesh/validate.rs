//! Turning cells from outside into a sound mesh.

use rayon::prelude::*;
use tipfield_algebra::chunk_length;

use super::error::invalid;
use super::{Cell, Face, Mesh, MeshError, Parts};
use crate::element::{Element, Rules, Shape};
use crate::geometry::{Point, bounds, distance, minus};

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
            invalid!("more than {MAX_CELLS_AT_NODE} cells meet at {}", self.location_of(node));
        }
        let first = self.cells()[0].shape;
        if let Some(other) =
            self.cells().iter().map(|cell| cell.shape).find(|shape| first.is_solid() && *shape != first)
        {
            let [first, other] = [first, other].map(|shape| format!("{}-node {}", shape.nodes(), shape.name()));
            invalid!(
                "the cells of a solid must all be of one kind, and this mesh has both the {first} and the {other}"
            );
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
        let at = || self.location(element.centre());
        if (1..cell.shape.nodes()).any(|a| cell.nodes()[..a].contains(&cell.nodes[a])) {
            invalid!("the cell at {} is degenerate: it holds one node twice", at());
        }
        if !is_untangled(&element, rules) {
            invalid!("the cell at {} is tangled or flat: its Jacobian is not positive throughout", at());
        }
        for face in self.faces_of(index) {
            for other in self.faces_with(self.face_corners(face)).filter(|other| other.cell != index) {
                if !self.run_against_each_other(face, other) {
                    invalid!("the mesh is tangled: the cell at {} is inverted, or overlaps its neighbour", at());
                }
                if !self.share_middles(face, other) {
                    invalid!("the cell at {} shares the ends of an edge with its neighbour, but not its middle", at());
                }
            }
        }
        Ok(())
    }

    /// Whether two faces with the same corners pass them in opposite orders, as those of neighbours do.
    fn run_against_each_other(&self, face: Face, other: Face) -> bool {
        if !self.is_solid() {
            return self.ends(face)[0] == self.ends(other)[1];
        }
        let mut own = self.face_corners(face);
        let [first, second] = [own.next(), own.next()];
        let others = self.face_corners(other);
        others.clone().zip(others.cycle().skip(1)).any(|(a, b)| [Some(b), Some(a)] == [first, second])
    }

    /// In a solid the two may be the faces of a crack, whose corners all lie on its front.
    fn share_middles(&self, face: Face, other: Face) -> bool {
        let is_quadratic = |face: Face| self.cells()[face.cell].shape.order() == 2;
        let is_shared = |node: usize| {
            let is_at_same_place = |theirs: usize| self.is_solid() && self.nodes()[theirs] == self.nodes()[node];
            self.face_nodes(other).any(|theirs| theirs == node || is_at_same_place(theirs))
        };
        !(is_quadratic(face) && is_quadratic(other)) || self.face_nodes(face).all(is_shared)
    }
}

/// The Jacobian may vanish at a node, as it does in a quarter-point element.
fn is_untangled(element: &Element, rules: &Rules) -> bool {
    let [low, high] = element.bounds();
    let scale: f64 = minus(high, low)[..element.shape.dimension()].iter().product();
    let at_node = |node: &Point| element.map(&element.shape.basis(*node)).determinant;
    rules[element.shape].bases.iter().all(|basis| element.map(basis).determinant > FLAT * scale)
        && element.shape.reference_nodes().iter().all(|node| at_node(node) > -ROUNDING * scale)
}

/// The same cell with its first two reference axes exchanged, which turns it inside out.
fn mirrored(cell: &Cell) -> Cell {
    let nodes = cell.shape.reference_nodes();
    let image = |&[r, s, t]: &Point| nodes.iter().position(|node| distance(*node, [s, r, t]) < ROUNDING);
    Cell::new(cell.shape, nodes.iter().filter_map(image).map(|local| cell.nodes[local]))
}

/// Gives cells a positive Jacobian, drops repeats, and sorts them along a Z-curve so that neighbours lie close in memory.
/// Returns the new place of each.
pub(super) fn tidy(nodes: &[Point], cells: &mut Vec<Cell>) -> Vec<u32> {
    let cells_a_task = chunk_length(cells.len());
    let at_centre = Shape::ALL.map(|shape| shape.linear().basis(shape.centre()));
    let turned = cells.par_iter_mut().with_min_len(cells_a_task).map(|cell| {
        if cell.among(nodes).map(&at_centre[cell.shape as usize]).determinant < 0.0 {
            *cell = mirrored(cell);
        }
        bounds(cell.among(nodes).corners())
    });
    let boxes: Vec<[Point; 2]> = turned.collect();
    let [low, high] = bounds(boxes.as_flattened().iter().copied());
    let extent = minus(high, low).into_iter().fold(0.0, f64::max);
    let key = |index: usize| {
        let cell = &cells[index];
        let [lowest, _] = boxes[index];
        let mut corners = [0; 8];
        corners[..cell.shape.corners()].copy_from_slice(cell.corners());
        corners.sort_unstable();
        let shares = minus(lowest, low).map(|offset| offset / extent);
        Key { on_curve: interleaved(&shares[..cell.shape.dimension()]), corners }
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
        sorted.push(cells[copies[0].1].clone());
    }
    *cells = sorted;
    places
}

/// What cells are sorted by. Two with the same key are the same cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    on_curve: u64,
    corners: [u32; 8],
}

/// The place on a Z-curve of a point whose coordinates lie from 0 to 1.
fn interleaved(coordinates: &[f64]) -> u64 {
    let bits = 64 / coordinates.len();
    let mut place = 0;
    for (axis, coordinate) in coordinates.iter().enumerate() {
        let level = (coordinate * ((1u64 << bits) - 1) as f64) as u64;
        for bit in 0..bits {
            place |= (level >> bit & 1) << (coordinates.len() * bit + axis);
        }
    }
    place
}
