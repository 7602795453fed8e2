//! Meshes: their generation, cutting and refinement, and the data that depend only on the mesh.

mod adapt;
mod batch;
mod bisection;
mod block;
mod cell;
mod children;
mod coarsen;
mod crack_faces;
mod cut;
mod error;
mod field_space;
mod grid;
mod import;
mod joints;
mod layout;
mod locate;
mod named_sets;
mod planes;
mod refine;
mod reorder;
mod repair;
mod same_body;
mod search;
mod select;
mod tolerance;
mod topology;
mod trace;
mod validate;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use adapt::LocalRefinement;
pub use batch::CellBatch;
pub use bisection::Bisections;
pub use block::Block;
pub use cell::{Cell, Corner, Edge, Face};
pub use cut::CrackCutter;
pub use error::MeshError;
pub use field_space::FieldSpace;
pub use import::{AbaqusMesh, ImpliedHypothesis};
use layout::AssemblyLayout;
pub use layout::RowChunk;
pub use locate::CellPoint;
pub use named_sets::BoundarySet;
use named_sets::{CellSet, GridOperation};
pub use planes::{FlatPatch, Plane};
use rayon::prelude::*;
pub use repair::Repairs;
pub use same_body::MeshOfSameBody;
use tipfield_algebra::{chunk_length, chunks, parallel};
use tipfield_results::{Inference, Warning};
pub use trace::LineInterval;

use crate::element::Element;
use crate::geometry::{Location, Pair, Point, Vector, bounds, distance, length, mean, minus, unit, xy};

/// How a mesh was made, which determines how its coarser meshes are found.
#[derive(Clone, Default)]
enum Origin {
    #[default]
    Unknown,
    /// A structured grid, and the operations that have since cut cracks in it or named boundary sets.
    Grid(grid::Grid, Vec<GridOperation>),
    /// The parent mesh, and the number of children into which each of its cells was split.
    Parent(Mesh, usize),
    /// The original mesh, which has been refined locally.
    Bisected(Mesh),
}

/// The data that define a mesh.
#[derive(Default)]
struct MeshData {
    nodes: Vec<Point>,
    cells: Vec<Cell>,
    boundary_sets: Vec<BoundarySet>,
    cell_sets: Vec<CellSet>,
    /// In a solid, the faces of every crack. Nodes that are later added on these faces must be duplicated too.
    slits: Vec<Face>,
    /// The faces of each crack that runs along the boundary, such as the crack of a half model.
    boundary_cracks: Vec<Vec<Face>>,
    history: History,
    origin: Origin,
}

/// The record of how a mesh was read, repaired and refined. Refined meshes inherit it.
#[derive(Clone, Default)]
struct History {
    /// The distance by which the rounding of a file's coordinates may have moved a node. It is zero for a grid.
    rounding: f64,
    /// The number of uniform refinements since the last local refinement, or since the original mesh.
    refinements: u32,
    /// For each cell of the last local refinement, the cell of the original mesh that contains it.
    original_cells: Option<Arc<[u32]>>,
    /// The repairs that were made to a mesh from a file.
    inferences: Vec<Inference>,
    warnings: Vec<Warning>,
}

struct MeshInner {
    data: MeshData,
    bounds: [Point; 2],
    topology: topology::Topology,
    search_trees: search::SearchTrees,
    coarser: OnceLock<Option<coarsen::CoarseLevel>>,
    crack_faces: OnceLock<crack_faces::CrackFaces>,
    layout: OnceLock<AssemblyLayout>,
    corners: OnceLock<field_space::CornerNumbering>,
}

/// A mesh of a plane body or of a solid, with named boundary sets and cell sets. Cloning is cheap, and clones share
/// their cached data.
#[derive(Clone)]
pub struct Mesh(Arc<MeshInner>);

impl Mesh {
    /// Makes a mesh, and renumbers its nodes in the order in which the cells first use them. This keeps neighbours
    /// close in memory and drops unused nodes.
    fn new(mut data: MeshData) -> Self {
        let mut numbers = vec![u32::MAX; data.nodes.len()];
        let mut in_order = Vec::with_capacity(data.nodes.len());
        for cell in &mut data.cells {
            for node in &mut cell.nodes {
                if numbers[*node as usize] == u32::MAX {
                    numbers[*node as usize] = in_order.len() as u32;
                    in_order.push(*node);
                }
                *node = numbers[*node as usize];
            }
        }
        let nodes = parallel::tabulate(in_order.len(), &|node| data.nodes[in_order[node] as usize]);
        let boxes =
            Vec::from_par_iter(nodes.par_chunks(chunk_length(nodes.len())).map(|part| bounds(part.iter().copied())));
        let bounds = bounds(boxes.into_flattened());
        let data = MeshData { nodes, ..data };
        Self(Arc::new(MeshInner {
            data,
            bounds,
            topology: Default::default(),
            search_trees: Default::default(),
            coarser: OnceLock::new(),
            crack_faces: OnceLock::new(),
            layout: OnceLock::new(),
            corners: OnceLock::new(),
        }))
    }

    /// Changes only the history. The mesh keeps its cached data, unless it has clones.
    fn change_history(&mut self, change: impl FnOnce(&mut History)) {
        if Arc::get_mut(&mut self.0).is_none() {
            *self = Self::new(self.to_data());
        }
        if let Some(inner) = Arc::get_mut(&mut self.0) {
            change(&mut inner.data.history);
        }
    }

    /// A copy of the data that define the mesh, from which a modified mesh can be made.
    fn to_data(&self) -> MeshData {
        let nodes = parallel::tabulate(self.nodes().len(), &|node| self.nodes()[node]);
        let cells = parallel::tabulate(self.cells().len(), &|cell| self.cells()[cell].clone());
        self.data_with(nodes, cells, self.0.data.origin.clone())
    }

    /// The data of this mesh with other nodes, cells and origin. The cells must keep their order, since the sets refer
    /// to it.
    fn data_with(&self, nodes: Vec<Point>, cells: Vec<Cell>, origin: Origin) -> MeshData {
        let data = &self.0.data;
        MeshData {
            nodes,
            cells,
            boundary_sets: data.boundary_sets.clone(),
            cell_sets: data.cell_sets.clone(),
            slits: data.slits.clone(),
            boundary_cracks: data.boundary_cracks.clone(),
            history: data.history.clone(),
            origin,
        }
    }

    /// The position of each node.
    pub fn nodes(&self) -> &[Point] {
        &self.0.data.nodes
    }

    #[inline(always)]
    pub fn dimension(&self) -> usize {
        self.cells()[0].shape.dimension()
    }

    #[inline(always)]
    pub fn is_solid(&self) -> bool {
        self.dimension() == 3
    }

    /// The number of displacement unknowns at all nodes, including the constrained ones.
    pub fn unknowns(&self) -> usize {
        self.dimension() * self.nodes().len()
    }

    pub fn location(&self, point: Point) -> Location {
        Location { point, is_in_solid: self.is_solid() }
    }

    pub fn location_of(&self, node: usize) -> Location {
        self.location(self.nodes()[node])
    }

    /// The position of a node of a plane mesh.
    #[inline(always)]
    pub fn xy(&self, node: usize) -> Pair {
        xy(self.nodes()[node])
    }

    pub fn cells(&self) -> &[Cell] {
        &self.0.data.cells
    }

    /// The indices of the cells for which `keep` is true, in ascending order.
    pub fn cells_where(&self, keep: impl Fn(usize) -> bool + Sync) -> Vec<usize> {
        let of_chunk = |cells: Range<usize>| Vec::from_iter(cells.filter(|&cell| keep(cell)));
        Vec::from_par_iter(chunks(self.cells().len()).into_par_iter().map(of_chunk)).concat()
    }

    /// The polynomial order of the elements, which is the same for all cells.
    pub fn order(&self) -> usize {
        self.cells()[0].shape.order()
    }

    pub fn bounds(&self) -> [Point; 2] {
        self.0.bounds
    }

    /// The length of the diagonal of the mesh's bounding box.
    pub fn diameter(&self) -> f64 {
        distance(self.0.bounds[0], self.0.bounds[1])
    }

    #[inline(always)]
    pub fn element(&self, cell: usize) -> Element<'_> {
        self.cells()[cell].element(self.nodes())
    }

    /// The length of the diagonal of a cell's bounding box.
    pub fn cell_diameter(&self, cell: usize) -> f64 {
        let [low, high] = bounds(self.element(cell).corners());
        distance(low, high)
    }

    pub fn centre(&self, cell: usize) -> CellPoint {
        CellPoint { cell, reference: self.cells()[cell].shape.centre() }
    }

    /// The nodes of a face. In the plane they run from its beginning to its end.
    pub fn face_nodes(&self, face: Face) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        let cell = &self.cells()[face.cell];
        cell.nodes_at(cell.shape.face_nodes(face.local))
    }

    pub fn face_corners(&self, face: Face) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        let cell = &self.cells()[face.cell];
        cell.nodes_at(cell.shape.face_corners(face.local))
    }

    /// The mean of a face's corners.
    pub fn face_centre(&self, face: Face) -> Point {
        mean(self.face_corners(face).map(|node| self.nodes()[node]))
    }

    /// The outward normal at the centre of a face. Its magnitude is the area that the face would have if it were flat.
    pub fn area_vector(&self, face: Face) -> Vector {
        let element = self.element(face.cell);
        let factor = if element.shape.is_solid() && element.shape.is_simplex() { 0.5 } else { 1.0 };
        element
            .point_on_face(face.local, element.shape.face_centre_coordinates())
            .normal
            .map(|component| factor * component)
    }

    pub fn normal(&self, face: Face) -> Vector {
        unit(self.area_vector(face))
    }

    pub fn area(&self, face: Face) -> f64 {
        length(self.area_vector(face))
    }

    /// The shortest distance between two neighbouring corners of a face.
    pub fn face_width(&self, face: Face) -> f64 {
        let corners = || self.face_corners(face).map(|node| self.nodes()[node]);
        corners().zip(corners().cycle().skip(1)).map(|(a, b)| distance(a, b)).fold(f64::INFINITY, f64::min)
    }

    /// The global index of a cell's local node, and the position of that node as a cell point.
    pub fn node_and_cell_point(&self, cell: usize, local: usize) -> (usize, CellPoint) {
        let cell_data = &self.cells()[cell];
        (cell_data.nodes[local] as usize, CellPoint { cell, reference: cell_data.shape.reference_nodes()[local] })
    }

    /// The place of a node in the first cell that has it.
    pub fn cell_point_of(&self, node: usize) -> CellPoint {
        let cell = self.cells_at_nodes()[node][0] as usize;
        let local = self.cells()[cell].nodes().iter().take_while(|&&other| other as usize != node).count();
        self.node_and_cell_point(cell, local).1
    }

    pub fn node_at(&self, corner: Corner) -> usize {
        self.cells()[corner.cell].nodes[corner.local] as usize
    }

    /// The nodes of an edge, from its beginning to its end.
    pub fn edge_nodes(&self, edge: Edge) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        let cell = &self.cells()[edge.cell];
        cell.nodes_at(cell.shape.edge_nodes(edge.local))
    }

    /// The nodes at which a face of a plane mesh begins and ends.
    pub fn ends(&self, face: Face) -> [usize; 2] {
        self.cells()[face.cell].ends(face.local).map(|node| node as usize)
    }

    pub fn end_points(&self, face: Face) -> [Pair; 2] {
        self.ends(face).map(|node| self.xy(node))
    }

    /// The unit vector from a face's first corner to its second.
    pub fn face_direction(&self, face: Face) -> Pair {
        let [from, to] = self.end_points(face);
        unit(minus(to, from))
    }

    /// A key that sorts points from left to right, then upward, and then from back to front.
    pub fn sort_key<const N: usize>(&self, point: [f64; N]) -> [i64; N] {
        point.map(|coordinate| (coordinate / self.tolerance()).round() as i64)
    }

    /// Whether the mesh, or one from which it was made, has been refined locally.
    pub fn is_adapted(&self) -> bool {
        self.0.data.history.original_cells.is_some()
    }

    /// The cell of the [original mesh](Self::unrefined) that contains a cell.
    pub fn original_cell(&self, cell: usize) -> usize {
        let History { refinements, original_cells, .. } = &self.0.data.history;
        let ancestor = cell >> (self.dimension() as u32 * refinements);
        original_cells.as_ref().map_or(ancestor, |cells| cells[ancestor] as usize)
    }

    /// The original mesh, before any refinement or increase of order. A mesh with no parent returns itself.
    pub fn unrefined(&self) -> &Self {
        match &self.0.data.origin {
            Origin::Parent(parent, _) | Origin::Bisected(parent) => parent.unrefined(),
            Origin::Unknown | Origin::Grid(..) => self,
        }
    }

    /// The repairs that were made when the mesh was read.
    pub fn inferences(&self) -> &[Inference] {
        &self.0.data.history.inferences
    }

    pub fn boundary_cracks(&self) -> &[Vec<Face>] {
        &self.0.data.boundary_cracks
    }

    pub fn layout(&self) -> &AssemblyLayout {
        tipfield_algebra::cached(&self.0.layout, || AssemblyLayout::new(self))
    }

    /// Computes the cached data that every solve on this mesh needs, so that concurrent solves do not each compute
    /// them.
    pub fn prepare(&self) {
        self.cells_at_nodes();
        let prepare_self = || (self.layout(), self.connected_components(), self.boundary());
        rayon::join(prepare_self, || self.coarser().map(|coarser| coarser.mesh.prepare()));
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
