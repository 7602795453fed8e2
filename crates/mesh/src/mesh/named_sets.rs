//! The named parts of a mesh: boundary sets for the boundary conditions, and cell sets for the materials.

use std::sync::Arc;

use tipfield_input::suggest;

use super::error::invalid;
use super::select::Selector;
use super::{Corner, Edge, Face, Mesh, MeshData, MeshError, Origin};
use crate::geometry::{Point, distance};

/// A boundary set: named surfaces, curves and points. It refers to cells and not to nodes, so it stays valid when the
/// mesh is cut or renumbered.
#[derive(Clone, Debug, Default)]
pub struct BoundarySet {
    /// The name of the set, followed by its aliases.
    pub names: Vec<String>,
    /// The faces of the set. An interior face is listed twice, once from each adjacent cell.
    pub faces: Vec<Face>,
    /// The edges that form the set's curves in a solid.
    pub edges: Vec<Edge>,
    /// The single points of the set. A point is listed as a corner of every cell that meets there.
    pub points: Vec<Corner>,
    /// The reason why the set cannot be used, if there is one.
    pub defect: Option<String>,
}

impl BoundarySet {
    pub fn named(name: &str) -> Self {
        Self { names: vec![name.to_owned()], ..Self::default() }
    }

    /// Whether the set consists only of faces, with no edges of a solid and no points.
    pub fn has_only_faces(&self) -> bool {
        self.points.is_empty() && self.edges.is_empty()
    }

    /// The word for the part of the set that has a lower dimension than a face: "curve" or "point".
    pub fn lower_dimensional_kind(&self) -> &'static str {
        if self.edges.is_empty() { "point" } else { "curve" }
    }

    /// The cell index and the local node index of each node of the set. A node can occur more than once.
    pub fn local_nodes(&self, mesh: &Mesh) -> Vec<(usize, usize)> {
        let shape = |cell: usize| mesh.cells()[cell].shape;
        let mut locals = Vec::new();
        for &Face { cell, local } in &self.faces {
            locals.extend(shape(cell).face_nodes(local).iter().map(|&node| (cell, node)));
        }
        for &Edge { cell, local } in &self.edges {
            locals.extend(shape(cell).edge_nodes(local).iter().map(|&node| (cell, node)));
        }
        locals.extend(self.points.iter().map(|corner| (corner.cell, corner.local)));
        locals
    }
}

/// A named set of cells: a physical surface of a plane mesh, or a physical volume of a solid.
#[derive(Clone, Debug, Default)]
pub(super) struct CellSet {
    /// The name of the set, followed by its aliases.
    pub names: Vec<String>,
    pub cells: Vec<u32>,
}

/// An operation that was applied to a grid, and that must be repeated on each coarser grid.
#[derive(Clone)]
pub(super) enum GridOperation {
    Crack(Selector, Option<String>),
    Segment(Selector, String),
    Point(Point, String),
}

/// The item whose first name is `name`, or else an item that has `name` as an alias.
fn find<'a, T>(items: &'a [T], names: fn(&T) -> &[String], name: &str) -> Option<&'a T> {
    let by_first = items.iter().find(|item| names(item)[0] == name);
    by_first.or_else(|| items.iter().find(|item| names(item).iter().any(|other| other == name)))
}

impl Mesh {
    pub fn boundary_set(&self, name: &str) -> Result<&BoundarySet, MeshError> {
        self.boundary_set_among(&self.0.data.boundary_sets, name)
    }

    pub(super) fn boundary_set_among<'a>(
        &self,
        boundary_sets: &'a [BoundarySet],
        name: &str,
    ) -> Result<&'a BoundarySet, MeshError> {
        let Some(set) = find(boundary_sets, |set| &set.names, name) else {
            let choices = if boundary_sets.is_empty() {
                format!("it has no physical {}curve or point", if self.is_solid() { "surface, " } else { "" })
            } else {
                suggest(name, boundary_sets.iter().map(|set| &set.names[0]))
            };
            return Err(MeshError::UnknownSide { name: name.to_owned(), choices });
        };
        match &set.defect {
            Some(defect) => Err(MeshError::Invalid(format!("the side `{name}` {defect}"))),
            None => Ok(set),
        }
    }

    /// Fails unless the boundary set exists and can be used for boundary conditions.
    pub fn check_boundary_set(&self, name: &str) -> Result<(), MeshError> {
        self.boundary_set(name).map(|_| ())
    }

    /// Gmsh's word for a set of faces of this mesh: "curve" or "surface".
    pub fn boundary_set_kind(&self) -> &'static str {
        if self.is_solid() { "surface" } else { "curve" }
    }

    /// Gmsh's word for a set of cells of this mesh: "surface" or "volume".
    pub fn cell_set_kind(&self) -> &'static str {
        if self.is_solid() { "volume" } else { "surface" }
    }

    /// The cells of the cell set with this name.
    pub fn cell_set(&self, name: &str) -> Result<&[u32], MeshError> {
        let cell_sets = &self.0.data.cell_sets;
        let kind = self.cell_set_kind();
        match find(cell_sets, |set| &set.names, name) {
            Some(set) => Ok(&set.cells),
            None if cell_sets.is_empty() => invalid!("the mesh has no {kind} `{name}`: it has no physical {kind}"),
            None => invalid!("the mesh has no {kind} `{name}`: {}", suggest(name, self.cell_set_names())),
        }
    }

    pub fn cell_set_names(&self) -> Vec<&str> {
        self.0.data.cell_sets.iter().map(|set| set.names[0].as_str()).collect()
    }

    /// Adds a boundary set along a segment, which must follow edges of the mesh. In a solid, two points with exactly
    /// one coordinate in common are the opposite corners of a rectangle.
    pub fn with_segment(&self, name: &str, from: Point, to: Point) -> Result<Self, MeshError> {
        let selector = Selector { from, to };
        let set = match self.is_solid() {
            false => BoundarySet { faces: self.faces_along(selector, "segment")?, ..BoundarySet::default() },
            true if selector.is_rectangle() => {
                BoundarySet { faces: self.faces_along(selector, "side")?, ..BoundarySet::default() }
            }
            true => BoundarySet { edges: self.edges_along(selector, "segment")?, ..BoundarySet::default() },
        };
        self.with_boundary_set(name, set, GridOperation::Segment(selector, name.to_owned()))
    }

    /// Adds a boundary set that consists of one point, which must be a corner of a cell.
    pub fn with_point(&self, name: &str, at: Point) -> Result<Self, MeshError> {
        self.check_point(at)?;
        let corners = self.cells().iter().flat_map(|cell| cell.corners()).map(|&node| node as usize);
        let distance_to = |node: &usize| distance(self.nodes()[*node], at);
        let nearest = corners.min_by(|a, b| distance_to(a).total_cmp(&distance_to(b))).unwrap_or_default();
        if distance_to(&nearest) > self.input_tolerance() {
            invalid!("{} is not a corner of a cell; the nearest is {}", self.location(at), self.location_of(nearest));
        }
        let set = BoundarySet { points: self.corners_at(nearest).collect(), ..BoundarySet::default() };
        self.with_boundary_set(name, set, GridOperation::Point(at, name.to_owned()))
    }

    fn with_boundary_set(&self, name: &str, set: BoundarySet, operation: GridOperation) -> Result<Self, MeshError> {
        check_name_is_unused(&self.0.data.boundary_sets, name)?;
        let mut data = self.to_data();
        data.boundary_sets.push(BoundarySet { names: vec![name.to_owned()], ..set });
        data.origin.record(operation);
        Ok(Self::new(data))
    }

    /// Replaces the boundary sets and the cell sets. The mesh keeps its cached data, unless it has clones.
    pub(super) fn with_sets(mut self, boundary_sets: Vec<BoundarySet>, cell_sets: Vec<CellSet>) -> Self {
        let Some(inner) = Arc::get_mut(&mut self.0) else {
            return Self::new(MeshData { boundary_sets, cell_sets, ..self.to_data() });
        };
        inner.data.boundary_sets = boundary_sets;
        inner.data.cell_sets = cell_sets;
        self
    }
}

pub(super) fn check_name_is_unused(boundary_sets: &[BoundarySet], name: &str) -> Result<(), MeshError> {
    if find(boundary_sets, |set| &set.names, name).is_some_and(|set| set.defect.is_none()) {
        invalid!("the mesh already has a side `{name}`");
    }
    Ok(())
}

impl Origin {
    /// Records an operation on the mesh. Only a grid can repeat it on its coarser meshes.
    pub(super) fn record(&mut self, operation: GridOperation) {
        match self {
            Self::Grid(_, operations) => operations.push(operation),
            _ => *self = Self::Unknown,
        }
    }
}
