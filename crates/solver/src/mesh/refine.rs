//! Finer meshes: more cells, or a higher order.

use rustc_hash::FxHashMap;

use super::{Cell, Face, Mesh, MeshError, Origin, Parts, Side, Surface};
use crate::Point;
use crate::element::Shape;

/// The corners of the four children, as nodes of the quadratic parent. Child k keeps corner k in its place, so edge k
/// passes to children k and k + 1 under the same number.
const TRIANGLE_CHILDREN: [&[usize]; 4] = [&[0, 3, 5], &[3, 1, 4], &[5, 4, 2], &[3, 4, 5]];
const QUAD_CHILDREN: [&[usize]; 4] = [&[0, 4, 8, 7], &[4, 1, 5, 8], &[8, 5, 2, 6], &[7, 8, 6, 3]];

/// Adds nodes, and shares those on edges between neighbours.
struct Nodes {
    positions: Vec<Point>,
    middles: FxHashMap<[u32; 2], u32>,
}

impl Nodes {
    fn new(mesh: &Mesh) -> Self {
        let mut middles = FxHashMap::default();
        for cell in mesh.cells().iter().filter(|cell| cell.shape.order() == 2) {
            let corners = cell.shape.corners();
            middles.extend((0..corners).map(|edge| (sorted(cell.ends(edge)), cell.nodes[corners + edge])));
        }
        Self { positions: mesh.nodes().to_vec(), middles }
    }

    /// `cell` with the further nodes that `shape` has. `place` maps its reference element onto the plane.
    fn complete(&mut self, mut cell: Cell, shape: Shape, place: impl Fn(Point) -> Point) -> Cell {
        for local in cell.shape.nodes()..shape.nodes() {
            let mut add = || {
                self.positions.push(place(shape.reference_nodes()[local]));
                self.positions.len() as u32 - 1
            };
            let edge = local - shape.corners();
            let is_on_edge = edge < shape.corners();
            cell.nodes[local] =
                if is_on_edge { *self.middles.entry(sorted(cell.ends(edge))).or_insert_with(add) } else { add() };
        }
        Cell { shape, ..cell }
    }
}

fn sorted([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Mesh {
    /// Splits every cell into four. New nodes follow the cells' own edges, straight or curved.
    pub fn refined(&self) -> Result<Self, MeshError> {
        MeshError::check_size(self.unknowns_after(1, self.order()))?;
        let mut nodes = Nodes::new(self);
        let mut cells = Vec::with_capacity(4 * self.cells().len());
        for (index, cell) in self.cells().iter().enumerate() {
            let element = self.element(index);
            let shape = cell.shape;
            let full = nodes.complete(*cell, shape.quadratic(), |reference| element.position(reference));
            for corners in if shape.is_triangle() { TRIANGLE_CHILDREN } else { QUAD_CHILDREN } {
                let in_parent = |reference: Point| {
                    let weights = shape.linear().basis(reference).values;
                    let coordinate = |i: usize| {
                        corners.iter().zip(weights).map(|(&a, w)| w * full.shape.reference_nodes()[a][i]).sum()
                    };
                    [coordinate(0), coordinate(1)]
                };
                let child = Cell::new(shape.linear(), corners.iter().map(|&local| full.nodes[local]));
                cells.push(nodes.complete(child, shape, |reference| element.position(in_parent(reference))));
            }
        }
        let halves = |&Face { cell, edge }: &Face| {
            self.cells()[cell].shape.edge_ends(edge).map(|child| Face { cell: 4 * cell + child, edge })
        };
        let refine = |side: &Side| Side {
            faces: side.faces.iter().flat_map(halves).collect(),
            points: side.points.iter().map(|point| halves(point)[0]).collect(),
            ..side.clone()
        };
        let halved = |crack: &Vec<Face>| crack.iter().flat_map(halves).collect();
        let quartered = |surface: &Surface| Surface {
            names: surface.names.clone(),
            cells: surface.cells.iter().flat_map(|cell| 4 * cell..4 * cell + 4).collect(),
        };
        Ok(Self::new(Parts {
            surfaces: self.0.parts.surfaces.iter().map(quartered).collect(),
            nodes: nodes.positions,
            cells,
            sides: self.0.parts.sides.iter().map(refine).collect(),
            boundary_cracks: self.boundary_cracks().iter().map(halved).collect(),
            opened: self.0.parts.opened.clone(),
            origin: Origin::Parent(self.clone(), 4),
        }))
    }

    /// Makes every linear cell quadratic.
    pub fn raised(&self) -> Result<Self, MeshError> {
        let linear = self.cells().iter().filter(|cell| cell.shape.order() == 1).count();
        if linear == 0 {
            return Ok(self.clone());
        }
        MeshError::check_size(self.unknowns_after(0, 2))?;
        let mut nodes = Nodes::new(self);
        let raise = |(index, cell): (usize, &Cell)| match cell.shape.order() {
            1 => nodes.complete(*cell, cell.shape.quadratic(), |reference| self.element(index).position(reference)),
            _ => *cell,
        };
        let cells = self.cells().iter().enumerate().map(raise).collect();
        let origin = if linear == self.cells().len() { Origin::Parent(self.clone(), 1) } else { Origin::Unknown };
        Ok(self.reshaped(nodes.positions, cells, origin))
    }

    /// Gives each quadratic cell a node at its centre, if it has none.
    pub(crate) fn with_centres(&self) -> Self {
        if self.cells().iter().all(|cell| cell.shape == cell.shape.with_centre()) {
            return self.clone();
        }
        let mut nodes = Nodes::new(self);
        let mut cells = Vec::with_capacity(self.cells().len());
        for (index, cell) in self.cells().iter().enumerate() {
            cells.push(nodes.complete(*cell, cell.shape.with_centre(), |at| self.element(index).position(at)));
        }
        self.reshaped(nodes.positions, cells, Origin::Parent(self.clone(), 1))
    }

    /// The same cells with their corners alone.
    pub(super) fn lowered(&self) -> Self {
        let cells = self.cells().iter().map(|cell| Cell { shape: cell.shape.linear(), ..*cell }).collect();
        self.reshaped(self.nodes().to_vec(), cells, Origin::Unknown)
    }

    /// The same cells in the same order, with other nodes.
    fn reshaped(&self, nodes: Vec<Point>, cells: Vec<Cell>, origin: Origin) -> Self {
        let Parts { sides, surfaces, boundary_cracks, opened, .. } = &self.0.parts;
        let surfaces = surfaces.clone();
        let sides = sides.clone();
        let boundary_cracks = boundary_cracks.clone();
        let opened = opened.clone();
        Self::new(Parts { nodes, cells, sides, surfaces, boundary_cracks, opened, origin })
    }

    /// About how many unknowns it has once refined and raised to `order`. The boundary's share is left out.
    pub fn unknowns_after(&self, refinements: usize, order: usize) -> f64 {
        let corners: f64 = self.cells().iter().map(|cell| if cell.shape.is_triangle() { 0.5 } else { 1.0 }).sum();
        2.0 * corners * (order.max(self.order()).pow(2) as f64) * 4f64.powf(refinements as f64)
    }
}
