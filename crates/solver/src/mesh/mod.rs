//! Meshes: how they are made, cut and refined, and what follows from them alone.

mod batch;
mod coarsen;
mod crack_faces;
mod cut;
mod error;
mod gmsh;
mod joints;
mod layout;
mod locate;
mod named;
mod rectangle;
mod refine;
mod topology;
mod validate;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) use batch::Batch;
pub use error::MeshError;
pub(crate) use layout::Chunk;
use layout::Layout;
pub use locate::Site;
pub(crate) use locate::Stretch;
pub(crate) use named::Side;
use named::{Step, Surface};
pub use rectangle::Rectangle;
pub(crate) use topology::root;

use crate::Point;
use crate::element::{Element, MAX_NODES, Shape};
use crate::geometry::{bounds, distance, minus, unit};

/// A cell and its nodes.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub shape: Shape,
    nodes: [u32; MAX_NODES],
}

impl Cell {
    pub fn new(shape: Shape, nodes: impl IntoIterator<Item = u32>) -> Self {
        let mut cell = Self { shape, nodes: [0; MAX_NODES] };
        for (slot, node) in cell.nodes[..shape.nodes()].iter_mut().zip(nodes) {
            *slot = node;
        }
        cell
    }

    #[inline(always)]
    pub fn nodes(&self) -> &[u32] {
        &self.nodes[..self.shape.nodes()]
    }

    #[inline(always)]
    pub fn corners(&self) -> &[u32] {
        &self.nodes[..self.shape.corners()]
    }

    /// The nodes at which an edge begins and ends.
    #[inline(always)]
    pub fn ends(&self, edge: usize) -> [u32; 2] {
        self.shape.edge_ends(edge).map(|corner| self.nodes[corner])
    }

    /// The values of a nodal field at its nodes.
    #[inline(always)]
    pub fn gather(&self, field: &[Point]) -> [Point; MAX_NODES] {
        let mut values = [[0.0; 2]; MAX_NODES];
        for (value, &node) in values.iter_mut().zip(self.nodes()) {
            *value = field[node as usize];
        }
        values
    }
}

/// An edge of a cell, which lies on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Face {
    pub cell: usize,
    pub edge: usize,
}

/// Where coarser meshes come from.
#[derive(Clone, Default)]
enum Origin {
    #[default]
    Unknown,
    /// Grid lines, and the cracks that were cut and the sides that were named since.
    Grid(rectangle::Grid, Vec<Step>),
    /// The mesh whose cells were each split into this many.
    Parent(Mesh, usize),
}

/// What a mesh is made from.
#[derive(Clone, Default)]
struct Parts {
    nodes: Vec<Point>,
    cells: Vec<Cell>,
    sides: Vec<Side>,
    surfaces: Vec<Surface>,
    /// The faces of each crack that runs along the boundary, as that of a half model does.
    boundary_cracks: Vec<Vec<Face>>,
    /// Where a file's mesh joined the faces of a crack at one node, which was doubled.
    opened: Vec<Point>,
    origin: Origin,
}

struct Shared {
    parts: Parts,
    bounds: [Point; 2],
    topology: topology::Topology,
    coarser: OnceLock<Option<coarsen::Coarser>>,
    crack_faces: OnceLock<crack_faces::CrackFaces>,
    layout: OnceLock<Layout>,
}

/// A mesh of triangles and quadrilaterals, with named sides. Cloning is cheap, and clones share their set-up work.
#[derive(Clone)]
pub struct Mesh(Arc<Shared>);

impl Mesh {
    /// Numbers the nodes in the order that the cells meet them, which keeps neighbours close and drops unused ones.
    fn new(mut parts: Parts) -> Self {
        let mut numbers = vec![u32::MAX; parts.nodes.len()];
        let mut nodes = Vec::with_capacity(parts.nodes.len());
        for cell in &mut parts.cells {
            for node in &mut cell.nodes[..cell.shape.nodes()] {
                if numbers[*node as usize] == u32::MAX {
                    numbers[*node as usize] = nodes.len() as u32;
                    nodes.push(parts.nodes[*node as usize]);
                }
                *node = numbers[*node as usize];
            }
        }
        let bounds = bounds(nodes.iter().copied());
        let parts = Parts { nodes, ..parts };
        Self(Arc::new(Shared {
            parts,
            bounds,
            topology: Default::default(),
            coarser: OnceLock::new(),
            crack_faces: OnceLock::new(),
            layout: OnceLock::new(),
        }))
    }

    /// The position of each node.
    pub fn nodes(&self) -> &[Point] {
        &self.0.parts.nodes
    }

    /// The number of unknowns of a plane problem, constrained ones too.
    pub fn unknowns(&self) -> usize {
        2 * self.nodes().len()
    }

    pub fn cells(&self) -> &[Cell] {
        &self.0.parts.cells
    }

    /// The degree of its elements, which all share it.
    pub fn order(&self) -> usize {
        self.cells()[0].shape.order()
    }

    pub fn bounds(&self) -> [Point; 2] {
        self.0.bounds
    }

    /// The diagonal of the box around it.
    pub(crate) fn size(&self) -> f64 {
        distance(self.0.bounds[0], self.0.bounds[1])
    }

    #[inline(always)]
    pub fn element(&self, cell: usize) -> Element {
        let cell = &self.cells()[cell];
        Element { shape: cell.shape, positions: cell.gather(self.nodes()) }
    }

    pub fn centre(&self, cell: usize) -> Site {
        Site { cell, reference: self.cells()[cell].shape.centre() }
    }

    /// The nodes of a face, from its beginning to its end.
    pub fn face_nodes(&self, face: Face) -> impl DoubleEndedIterator<Item = usize> {
        let cell = self.cells()[face.cell];
        cell.shape.edge_nodes(face.edge).map(move |local| cell.nodes[local] as usize)
    }

    /// The same, each with its site in the face's cell.
    pub(crate) fn face_sites(&self, face: Face) -> impl Iterator<Item = (usize, Site)> {
        let cell = self.cells()[face.cell];
        let site = move |local: usize| Site { cell: face.cell, reference: cell.shape.reference_nodes()[local] };
        cell.shape.edge_nodes(face.edge).map(move |local| (cell.nodes[local] as usize, site(local)))
    }

    pub(crate) fn ends(&self, face: Face) -> [usize; 2] {
        self.cells()[face.cell].ends(face.edge).map(|node| node as usize)
    }

    pub(crate) fn end_points(&self, face: Face) -> [Point; 2] {
        self.ends(face).map(|node| self.nodes()[node])
    }

    /// The unit vector from a face's first corner to its second.
    pub(crate) fn way_of(&self, face: Face) -> Point {
        let [from, to] = self.end_points(face);
        unit(minus(to, from))
    }

    /// A key that sorts points from left to right, and then upward.
    pub(crate) fn rank(&self, point: Point) -> [i64; 2] {
        /// Coordinates that differ by less than this share of the body count as equal.
        const SAME_COORDINATE: f64 = 1e-9;
        point.map(|coordinate| (coordinate / (SAME_COORDINATE * self.size())).round() as i64)
    }

    pub(crate) fn boundary_cracks(&self) -> &[Vec<Face>] {
        &self.0.parts.boundary_cracks
    }

    pub(crate) fn layout(&self) -> &Layout {
        tipfield_algebra::cached(&self.0.layout, || Layout::new(self))
    }

    /// Does the set-up that every solve on this mesh shares, so that solves which start together do not each repeat it.
    pub fn prepare(&self) {
        self.cells_at_nodes();
        let own = || (self.layout(), self.pieces(), self.boundary());
        rayon::join(own, || self.coarser().map(|coarser| coarser.mesh.prepare()));
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mesh")
            .field("nodes", &self.nodes().len())
            .field("cells", &self.cells().len())
            .finish_non_exhaustive()
    }
}
