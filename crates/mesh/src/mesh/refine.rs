//! Finer meshes: more cells, or a higher order.

use rustc_hash::FxHashMap;
use tipfield_algebra::parallel;

use super::cell::{CornerSet, corner_set};
use super::children::Children;
use super::{Cell, Corner, Edge, Face, History, Mesh, MeshError, Origin, Parts, Side, Zone};
use crate::Point;
use crate::element::Shape;
use crate::geometry::mean;

/// Adds nodes, and shares those on edges and faces between neighbours.
pub(super) struct Nodes {
    pub positions: Vec<Point>,
    middles: FxHashMap<CornerSet, u32>,
}

impl Nodes {
    fn new(mesh: &Mesh) -> Self {
        let mut middles = FxHashMap::default();
        // Only in the plane may a linear cell lie beside a quadratic one.
        for cell in mesh.cells().iter().filter(|cell| cell.shape.order() == 2 && !cell.shape.is_solid()) {
            for local in cell.shape.corners()..2 * cell.shape.corners() {
                middles.insert(corner_set(cell.at(cell.shape.span(local))), cell.nodes[local]);
            }
        }
        Self { positions: mesh.nodes().to_vec(), middles }
    }

    pub fn at(positions: Vec<Point>) -> Self {
        Self { positions, middles: FxHashMap::default() }
    }

    pub fn add(&mut self, position: Point) -> u32 {
        self.positions.push(position);
        self.positions.len() as u32 - 1
    }

    /// The node in the middle of an edge or a face, if one has been added.
    pub fn known(&self, corners: CornerSet) -> Option<u32> {
        self.middles.get(&corners).copied()
    }

    /// The node in the middle of an edge or a face, which is added if it is new.
    pub fn shared(&mut self, corners: CornerSet, position: impl FnOnce() -> Point) -> u32 {
        *self.middles.entry(corners).or_insert_with(|| {
            self.positions.push(position());
            self.positions.len() as u32 - 1
        })
    }

    /// `cell` with the further nodes that `shape` has. `place` maps its reference element into the body.
    pub fn complete(&mut self, mut cell: Cell, shape: Shape, place: impl Fn(Point) -> Point) -> Cell {
        cell.nodes.reserve_exact(shape.nodes().saturating_sub(cell.nodes.len()));
        for local in cell.shape.nodes()..shape.nodes() {
            let position = || place(shape.reference_nodes()[local]);
            let span = shape.span(local);
            let is_shared = span.len() < shape.corners();
            let node = if is_shared { self.shared(corner_set(cell.at(span)), position) } else { self.add(position()) };
            cell.nodes.push(node);
        }
        Cell { shape, ..cell }
    }
}

/// How each cell of a mesh is split.
struct Splitting<'a> {
    mesh: &'a Mesh,
    ways: [Vec<Children>; Shape::ALL.len()],
    /// Of children to a cell.
    count: usize,
}

impl Splitting<'_> {
    fn children(&self, cell: usize) -> &Children {
        let element = self.mesh.element(cell);
        &self.ways[element.shape as usize][Children::way_for(&element)]
    }

    fn faces(&self, faces: &[Face]) -> Vec<Face> {
        let mut parts = Vec::new();
        for face in faces {
            let shape = self.mesh.cells()[face.cell].shape;
            let children = self.children(face.cell);
            for child in 0..self.count {
                let is_part = |local: &usize| {
                    children.lies_within(child, shape.face_corners(*local), shape.face_corners(face.local))
                };
                let cell = self.count * face.cell + child;
                parts.extend((0..shape.faces()).filter(is_part).map(|local| Face { cell, local }));
            }
        }
        parts
    }

    fn side(&self, side: &Side) -> Side {
        let halves = |&Edge { cell, local }: &Edge| {
            self.mesh.cells()[cell].shape.edge_ends(local).map(|child| Edge { cell: self.count * cell + child, local })
        };
        let kept = |&Corner { cell, local }: &Corner| Corner { cell: self.count * cell + local, local };
        Side {
            faces: self.faces(&side.faces),
            edges: side.edges.iter().flat_map(halves).collect(),
            points: side.points.iter().map(kept).collect(),
            ..side.clone()
        }
    }

    fn zone(&self, zone: &Zone) -> Zone {
        let count = self.count as u32;
        Zone {
            names: zone.names.clone(),
            cells: zone.cells.iter().flat_map(|cell| count * cell..count * (cell + 1)).collect(),
        }
    }
}

impl Mesh {
    /// Splits every cell into four, or in a solid into eight. New nodes follow the cells' own edges, straight or curved.
    pub fn refined(&self) -> Result<Self, MeshError> {
        MeshError::check_size(self.unknowns_after(1, self.order()))?;
        let splitting = Splitting { mesh: self, ways: Shape::ALL.map(Children::ways), count: 1 << self.dimension() };
        let mut nodes = Nodes::new(self);
        let mut cells = Vec::with_capacity(splitting.count * self.cells().len());
        for (index, cell) in self.cells().iter().enumerate() {
            let element = self.element(index);
            let shape = cell.shape;
            let full = nodes.complete(cell.clone(), shape.quadratic(), |reference| element.position(reference));
            for corners in &splitting.children(index).corners {
                let in_parent = |reference: Point| {
                    let local = shape.reference_nodes().iter().position(|node| *node == reference).unwrap_or_default();
                    mean(shape.span(local).iter().map(|&corner| full.shape.reference_nodes()[corners[corner]]))
                };
                let child = Cell::new(shape.linear(), corners.iter().map(|&local| full.nodes[local]));
                cells.push(nodes.complete(child, shape, |reference| element.position(in_parent(reference))));
            }
        }
        let own = &self.0.parts;
        let parts = Parts {
            nodes: nodes.positions,
            cells,
            sides: own.sides.iter().map(|side| splitting.side(side)).collect(),
            zones: own.zones.iter().map(|zone| splitting.zone(zone)).collect(),
            slits: splitting.faces(&own.slits),
            boundary_cracks: own.boundary_cracks.iter().map(|crack| splitting.faces(crack)).collect(),
            history: History { refinements: own.history.refinements + 1, ..own.history.clone() },
            origin: Origin::Parent(self.clone(), splitting.count),
        };
        Ok(Self::new(parts.parted_along_slits()))
    }

    /// Makes every linear cell quadratic.
    pub fn raised(&self) -> Result<Self, MeshError> {
        let linear = self.cells().iter().filter(|cell| cell.shape.order() == 1).count();
        if linear == 0 {
            return Ok(self.clone());
        }
        MeshError::check_size(self.unknowns_after(0, 2))?;
        let origin = if linear == self.cells().len() { Origin::Parent(self.clone(), 1) } else { Origin::Unknown };
        Ok(self.completed(|shape| if shape.order() == 1 { shape.quadratic() } else { shape }, origin))
    }

    /// Gives each quadratic cell [its inner nodes](Shape::with_centre), if it lacks them.
    pub fn with_centres(&self) -> Self {
        if self.cells().iter().all(|cell| cell.shape == cell.shape.with_centre()) {
            return self.clone();
        }
        self.completed(Shape::with_centre, Origin::Parent(self.clone(), 1))
    }

    /// The same cells, each in a shape that has more nodes.
    fn completed(&self, fuller: fn(Shape) -> Shape, origin: Origin) -> Self {
        let mut nodes = Nodes::new(self);
        let mut cells = Vec::with_capacity(self.cells().len());
        for (index, cell) in self.cells().iter().enumerate() {
            cells.push(nodes.complete(cell.clone(), fuller(cell.shape), |at| self.element(index).position(at)));
        }
        Self::new(self.reshaped(nodes.positions, cells, origin).parted_along_slits())
    }

    /// The same cells with their corners alone.
    pub(super) fn lowered(&self) -> Self {
        let lowered = |cell: &Cell| Cell::new(cell.shape.linear(), cell.nodes().iter().copied());
        let cells = parallel::tabulate(self.cells().len(), &|cell| lowered(&self.cells()[cell]));
        Self::new(self.reshaped(self.nodes().to_vec(), cells, Origin::Unknown))
    }

    /// About how many corners it has. The boundary's share is left out.
    pub fn inner_corners(&self) -> f64 {
        let share = |cell: &Cell| match cell.shape.linear() {
            Shape::Triangle3 => 1.0 / 2.0,
            Shape::Tet4 => 1.0 / 6.0,
            _ => 1.0,
        };
        self.cells().iter().map(share).sum()
    }

    /// About how many unknowns it has once refined and raised to `order`.
    pub fn unknowns_after(&self, refinements: usize, order: usize) -> f64 {
        let nodes_an_edge = order.max(self.order()) as f64 * (refinements as f64).exp2();
        self.dimension() as f64 * self.inner_corners() * nodes_an_edge.powi(self.dimension() as i32)
    }
}
