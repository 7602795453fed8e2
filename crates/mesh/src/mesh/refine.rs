//! Uniform refinement of a mesh, and raising of its element order.

use rustc_hash::FxHashMap;
use tipfield_algebra::parallel;

use super::cell::{CornerKey, corner_key};
use super::children::Subdivision;
use super::{BoundarySet, Cell, CellSet, Corner, Edge, Face, History, Mesh, MeshData, MeshError, Origin};
use crate::Point;
use crate::element::Shape;
use crate::geometry::mean;

/// A growing list of nodes, in which neighbouring cells share the nodes on their common edges and faces.
pub(super) struct NodeBuilder {
    pub positions: Vec<Point>,
    mid_nodes: FxHashMap<CornerKey, u32>,
}

impl NodeBuilder {
    fn new(mesh: &Mesh) -> Self {
        let mut mid_nodes = FxHashMap::default();
        // A linear cell can be next to a quadratic cell only in a plane mesh.
        for cell in mesh.cells().iter().filter(|cell| cell.shape.order() == 2 && !cell.shape.is_solid()) {
            for local in cell.shape.corners()..2 * cell.shape.corners() {
                mid_nodes.insert(corner_key(cell.nodes_at(cell.shape.corners_of_node(local))), cell.nodes[local]);
            }
        }
        Self { positions: mesh.nodes().to_vec(), mid_nodes }
    }

    pub fn from_positions(positions: Vec<Point>) -> Self {
        Self { positions, mid_nodes: FxHashMap::default() }
    }

    pub fn add(&mut self, position: Point) -> u32 {
        self.positions.push(position);
        self.positions.len() as u32 - 1
    }

    /// The node in the middle of an edge or a face, if one has been added.
    pub fn find_mid_node(&self, corners: CornerKey) -> Option<u32> {
        self.mid_nodes.get(&corners).copied()
    }

    /// The node in the middle of an edge or a face, which is added if it is new.
    pub fn mid_node(&mut self, corners: CornerKey, position: impl FnOnce() -> Point) -> u32 {
        *self.mid_nodes.entry(corners).or_insert_with(|| {
            self.positions.push(position());
            self.positions.len() as u32 - 1
        })
    }

    /// Adds to `cell` the further nodes that `shape` has. `map` takes a reference point to its position in the body.
    pub fn complete(&mut self, mut cell: Cell, shape: Shape, map: impl Fn(Point) -> Point) -> Cell {
        cell.nodes.reserve_exact(shape.nodes().saturating_sub(cell.nodes.len()));
        for local in cell.shape.nodes()..shape.nodes() {
            let position = || map(shape.reference_nodes()[local]);
            let corners = shape.corners_of_node(local);
            let is_shared = corners.len() < shape.corners();
            let node = if is_shared {
                self.mid_node(corner_key(cell.nodes_at(corners)), position)
            } else {
                self.add(position())
            };
            cell.nodes.push(node);
        }
        Cell { shape, ..cell }
    }
}

/// The subdivision of every cell in one uniform refinement of a mesh.
struct Refinement<'a> {
    mesh: &'a Mesh,
    subdivisions: [Vec<Subdivision>; Shape::ALL.len()],
    children_per_cell: usize,
}

impl Refinement<'_> {
    fn children(&self, cell: usize) -> &Subdivision {
        let element = self.mesh.element(cell);
        &self.subdivisions[element.shape as usize][Subdivision::choice_for(&element)]
    }

    fn faces(&self, faces: &[Face]) -> Vec<Face> {
        let mut child_faces = Vec::new();
        for face in faces {
            let shape = self.mesh.cells()[face.cell].shape;
            let children = self.children(face.cell);
            for child in 0..self.children_per_cell {
                let is_part = |local: &usize| {
                    children.lies_within(child, shape.face_corners(*local), shape.face_corners(face.local))
                };
                let cell = self.children_per_cell * face.cell + child;
                child_faces.extend((0..shape.faces()).filter(is_part).map(|local| Face { cell, local }));
            }
        }
        child_faces
    }

    fn boundary_set(&self, set: &BoundarySet) -> BoundarySet {
        let halves = |&Edge { cell, local }: &Edge| {
            self.mesh.cells()[cell]
                .shape
                .edge_ends(local)
                .map(|child| Edge { cell: self.children_per_cell * cell + child, local })
        };
        let kept = |&Corner { cell, local }: &Corner| Corner { cell: self.children_per_cell * cell + local, local };
        BoundarySet {
            faces: self.faces(&set.faces),
            edges: set.edges.iter().flat_map(halves).collect(),
            points: set.points.iter().map(kept).collect(),
            ..set.clone()
        }
    }

    fn cell_set(&self, set: &CellSet) -> CellSet {
        let children_per_cell = self.children_per_cell as u32;
        CellSet {
            names: set.names.clone(),
            cells: set.cells.iter().flat_map(|cell| children_per_cell * cell..children_per_cell * (cell + 1)).collect(),
        }
    }
}

impl Mesh {
    /// Splits every cell into four, or in a solid into eight. New nodes lie on the cells' edges, straight or curved.
    pub fn refined(&self) -> Result<Self, MeshError> {
        MeshError::check_size(self.unknowns_after(1, self.order()))?;
        let refinement = Refinement {
            mesh: self,
            subdivisions: Shape::ALL.map(Subdivision::all_for),
            children_per_cell: 1 << self.dimension(),
        };
        let mut nodes = NodeBuilder::new(self);
        let mut cells = Vec::with_capacity(refinement.children_per_cell * self.cells().len());
        for (index, cell) in self.cells().iter().enumerate() {
            let element = self.element(index);
            let shape = cell.shape;
            let full = nodes.complete(cell.clone(), shape.quadratic(), |reference| element.position(reference));
            for corners in &refinement.children(index).corners {
                let in_parent = |reference: Point| {
                    let local = shape.reference_nodes().iter().position(|node| *node == reference).unwrap_or_default();
                    mean(
                        shape
                            .corners_of_node(local)
                            .iter()
                            .map(|&corner| full.shape.reference_nodes()[corners[corner]]),
                    )
                };
                let child = Cell::new(shape.linear(), corners.iter().map(|&local| full.nodes[local]));
                cells.push(nodes.complete(child, shape, |reference| element.position(in_parent(reference))));
            }
        }
        let data = &self.0.data;
        let data = MeshData {
            nodes: nodes.positions,
            cells,
            boundary_sets: data.boundary_sets.iter().map(|set| refinement.boundary_set(set)).collect(),
            cell_sets: data.cell_sets.iter().map(|set| refinement.cell_set(set)).collect(),
            slits: refinement.faces(&data.slits),
            boundary_cracks: data.boundary_cracks.iter().map(|crack| refinement.faces(crack)).collect(),
            history: History { refinements: data.history.refinements + 1, ..data.history.clone() },
            origin: Origin::Parent(self.clone(), refinement.children_per_cell),
        };
        Ok(Self::new(data.split_along_slits()))
    }

    /// Raises the element order: makes every linear cell quadratic.
    pub fn raised(&self) -> Result<Self, MeshError> {
        let linear = self.cells().iter().filter(|cell| cell.shape.order() == 1).count();
        if linear == 0 {
            return Ok(self.clone());
        }
        MeshError::check_size(self.unknowns_after(0, 2))?;
        let origin = if linear == self.cells().len() { Origin::Parent(self.clone(), 1) } else { Origin::Unknown };
        Ok(self.with_shapes(|shape| if shape.order() == 1 { shape.quadratic() } else { shape }, origin))
    }

    /// Gives each quadratic cell [its interior nodes](Shape::with_interior_nodes), if it does not have them.
    pub fn with_interior_nodes(&self) -> Self {
        if self.cells().iter().all(|cell| cell.shape == cell.shape.with_interior_nodes()) {
            return self.clone();
        }
        self.with_shapes(Shape::with_interior_nodes, Origin::Parent(self.clone(), 1))
    }

    /// A copy of the mesh in which each cell has the shape that `new_shape` gives, with the additional nodes of that
    /// shape.
    fn with_shapes(&self, new_shape: fn(Shape) -> Shape, origin: Origin) -> Self {
        let mut nodes = NodeBuilder::new(self);
        let mut cells = Vec::with_capacity(self.cells().len());
        for (index, cell) in self.cells().iter().enumerate() {
            cells.push(nodes.complete(cell.clone(), new_shape(cell.shape), |at| self.element(index).position(at)));
        }
        Self::new(self.data_with(nodes.positions, cells, origin).split_along_slits())
    }

    /// A copy of the mesh with linear cells, which keep only their corner nodes.
    pub(super) fn linearised(&self, origin: Origin) -> Self {
        let linearised = |cell: &Cell| Cell::new(cell.shape.linear(), cell.nodes().iter().copied());
        let cells = parallel::tabulate(self.cells().len(), &|cell| linearised(&self.cells()[cell]));
        Self::new(self.data_with(self.nodes().to_vec(), cells, origin))
    }

    /// An estimate of the number of corner nodes of the mesh. It neglects the additional nodes on the boundary.
    pub fn estimated_corner_count(&self) -> f64 {
        let corners_per_cell = |cell: &Cell| match cell.shape.linear() {
            Shape::Triangle3 => 1.0 / 2.0,
            Shape::Tet4 => 1.0 / 6.0,
            _ => 1.0,
        };
        self.cells().iter().map(corners_per_cell).sum()
    }

    /// An estimate of the number of unknowns after the mesh is refined `refinements` times and raised to `order`.
    pub fn unknowns_after(&self, refinements: usize, order: usize) -> f64 {
        let nodes_per_edge = order.max(self.order()) as f64 * (refinements as f64).exp2();
        self.dimension() as f64 * self.estimated_corner_count() * nodes_per_edge.powi(self.dimension() as i32)
    }
}
