//! Structured grids: the cells between parallel lines, or between parallel planes.

use std::array::from_fn;

use tipfield_algebra::parallel;

use super::{BoundarySet, Cell, Face, MeshData, Origin};
use crate::Point;
use crate::element::Shape;

/// The names of the low side and of the high side along each axis.
const SIDES: [&str; 6] = ["left", "right", "bottom", "top", "back", "front"];

/// The corners of a cell within one box of the grid. Bit k of a corner is its offset, 0 or 1, along axis k.
type Corners = &'static [usize];

const QUAD: &[Corners] = &[&[0, 1, 3, 2]];
const HEXAHEDRON: &[Corners] = &[&[0, 1, 3, 2, 4, 5, 7, 6]];
/// Kuhn's simplices. Each simplex contains a path along the edges of the box from its first corner to its last.
const TRIANGLES: &[Corners] = &[&[0, 1, 3], &[0, 3, 2]];
const TETRAHEDRA: &[Corners] =
    &[&[0, 1, 3, 7], &[0, 3, 2, 7], &[0, 2, 6, 7], &[0, 6, 4, 7], &[0, 4, 5, 7], &[0, 5, 1, 7]];

#[derive(Clone)]
pub(super) struct Grid {
    /// The coordinates of the grid lines along each axis.
    pub lines: Vec<Vec<f64>>,
    pub has_simplices: bool,
}

impl Grid {
    pub fn nodes(&self) -> usize {
        self.lines.iter().map(Vec::len).product()
    }

    /// The number of grid lines along an axis. A plane grid has one along z.
    fn lines_along(&self, axis: usize) -> usize {
        self.lines.get(axis).map_or(1, Vec::len)
    }

    fn boxes_along(&self, axis: usize) -> usize {
        (self.lines_along(axis) - 1).max(1)
    }

    /// The indices of the grid lines on which a node lies. Nodes and boxes are numbered along x first.
    pub fn indices(&self, node: usize) -> [usize; 3] {
        let row = node / self.lines_along(0);
        [node % self.lines_along(0), row % self.lines_along(1), row / self.lines_along(1)]
    }

    fn cells_of_box(&self) -> (Shape, &'static [Corners]) {
        match (self.lines.len(), self.has_simplices) {
            (2, false) => (Shape::Quad4, QUAD),
            (2, true) => (Shape::Triangle3, TRIANGLES),
            (_, false) => (Shape::Hex8, HEXAHEDRON),
            (_, true) => (Shape::Tet4, TETRAHEDRA),
        }
    }

    pub fn mesh_data(&self) -> MeshData {
        let (shape, of_box) = self.cells_of_box();
        let [nx, ny, nz] = from_fn(|axis| self.boxes_along(axis));
        let cell = |index: usize| {
            let (box_index, corners) = (index / of_box.len(), of_box[index % of_box.len()]);
            let [i, j, k] = [box_index % nx, box_index / nx % ny, box_index / nx / ny];
            let node = |step: &usize| {
                let row = (k + (step >> 2)) * (ny + 1) + j + (step >> 1 & 1);
                (row * (nx + 1) + i + (step & 1)) as u32
            };
            Cell::new(shape, corners.iter().map(node))
        };
        let position = |node: usize| {
            let indices = self.indices(node);
            from_fn(|axis| self.lines.get(axis).map_or(0.0, |lines| lines[indices[axis]]))
        };
        MeshData {
            nodes: parallel::tabulate(self.nodes(), &position),
            cells: parallel::tabulate(of_box.len() * nx * ny * nz, &cell),
            boundary_sets: (0..2 * self.lines.len()).map(|index| self.boundary_set(index)).collect(),
            origin: Origin::Grid(self.clone(), Vec::new()),
            ..MeshData::default()
        }
    }

    /// The boundary set of the side that has this index in [`SIDES`].
    fn boundary_set(&self, index: usize) -> BoundarySet {
        let [axis, end] = [index / 2, index % 2];
        let (shape, of_box) = self.cells_of_box();
        let counts: [usize; 3] = from_fn(|axis| self.boxes_along(axis));
        let mut layer = counts.map(|count| 0..count);
        layer[axis] = end * (counts[axis] - 1)..end * (counts[axis] - 1) + 1;

        let mut set = BoundarySet::named(SIDES[index]);
        for k in layer[2].clone() {
            for j in layer[1].clone() {
                for i in layer[0].clone() {
                    for (cell, corners) in (of_box.len() * ((k * counts[1] + j) * counts[0] + i)..).zip(of_box) {
                        let is_on_side =
                            |local: &usize| shape.face_corners(*local).iter().all(|&a| corners[a] >> axis & 1 == end);
                        set.faces.extend((0..shape.faces()).filter(is_on_side).map(|local| Face { cell, local }));
                    }
                }
            }
        }
        set
    }

    /// The cell that contains a point.
    pub fn cell_at(&self, point: Point) -> usize {
        let mut index = 0;
        let mut fractions = [0.0; 3];
        for (axis, lines) in self.lines.iter().enumerate().rev() {
            let k = lines.partition_point(|&line| line <= point[axis]).clamp(1, lines.len() - 1) - 1;
            index = index * (lines.len() - 1) + k;
            fractions[axis] = (point[axis] - lines[k]) / (lines[k + 1] - lines[k]);
        }
        if !self.has_simplices {
            return index;
        }
        // The edge path of the point's simplex follows the axes in descending order of these fractions.
        let mut axes = [0, 1, 2];
        axes.sort_by(|&a, &b| fractions[b].total_cmp(&fractions[a]));
        let path = [1 << axes[0], 1 << axes[0] | 1 << axes[1]];
        let (_, of_box) = self.cells_of_box();
        let simplex = of_box.iter().position(|corners| path.iter().all(|corner| corners.contains(corner)));
        of_box.len() * index + simplex.unwrap_or_default()
    }
}
