//! The parts of a mesh that have names: sides, which take conditions, and zones, which take materials.

use std::sync::Arc;

use tipfield_input::suggest;

use super::error::invalid;
use super::select::Selector;
use super::{Corner, Edge, Face, Mesh, MeshData, MeshError, Origin};
use crate::geometry::{Point, distance};

/// Surfaces, curves and points. They refer to cells, not nodes, and so survive cutting and renumbering.
#[derive(Clone, Debug, Default)]
pub struct Side {
    /// Its name first, then any other by which it is known.
    pub names: Vec<String>,
    /// Inside the body it has those on both its sides.
    pub faces: Vec<Face>,
    /// The curves of a solid.
    pub edges: Vec<Edge>,
    /// Single points, each as a corner of every cell there.
    pub points: Vec<Corner>,
    /// Why it cannot be used.
    pub defect: Option<String>,
}

impl Side {
    pub fn named(name: &str) -> Self {
        Self { names: vec![name.to_owned()], ..Self::default() }
    }

    /// Whether it has no curve of a solid and no point.
    pub fn has_only_faces(&self) -> bool {
        self.points.is_empty() && self.edges.is_empty()
    }

    /// What else it has, in a word.
    pub fn lesser_part(&self) -> &'static str {
        if self.edges.is_empty() { "point" } else { "curve" }
    }

    /// The cell and the place there of each of its nodes, with repeats.
    pub fn locals(&self, mesh: &Mesh) -> Vec<(usize, usize)> {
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

/// A physical surface of a plane mesh, or a physical volume.
#[derive(Clone, Debug, Default)]
pub(super) struct CellSet {
    /// As those of a side.
    pub names: Vec<String>,
    pub cells: Vec<u32>,
}

/// Something that was done to a grid, and that each coarser grid needs too.
#[derive(Clone)]
pub(super) enum GridOperation {
    Crack(Selector, Option<String>),
    Segment(Selector, String),
    Point(Point, String),
}

/// The item whose first name this is, or else one that is also known by it.
fn find<'a, T>(items: &'a [T], names: fn(&T) -> &[String], name: &str) -> Option<&'a T> {
    let by_first = items.iter().find(|item| names(item)[0] == name);
    by_first.or_else(|| items.iter().find(|item| names(item).iter().any(|other| other == name)))
}

impl Mesh {
    pub fn side(&self, name: &str) -> Result<&Side, MeshError> {
        let boundary_sets = &self.0.data.boundary_sets;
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

    /// Fails unless conditions can be set on the side.
    pub fn check_side(&self, name: &str) -> Result<(), MeshError> {
        self.side(name).map(|_| ())
    }

    /// What Gmsh calls a set of its faces, ...
    pub fn kind_of_side(&self) -> &'static str {
        if self.is_solid() { "surface" } else { "curve" }
    }

    /// ... and of its cells.
    pub fn kind_of_zone(&self) -> &'static str {
        if self.is_solid() { "volume" } else { "surface" }
    }

    /// The cells of a zone.
    pub fn zone(&self, name: &str) -> Result<&[u32], MeshError> {
        let cell_sets = &self.0.data.cell_sets;
        let kind = self.kind_of_zone();
        match find(cell_sets, |set| &set.names, name) {
            Some(set) => Ok(&set.cells),
            None if cell_sets.is_empty() => invalid!("the mesh has no {kind} `{name}`, nor any physical {kind}"),
            None => invalid!("the mesh has no {kind} `{name}`: {}", suggest(name, self.zone_names())),
        }
    }

    pub fn zone_names(&self) -> Vec<&str> {
        self.0.data.cell_sets.iter().map(|set| set.names[0].as_str()).collect()
    }

    /// Makes a side of a segment, which must follow edges of the mesh. In a solid, two points with just one coordinate in
    /// common are the corners of a rectangle.
    pub fn with_segment(&self, name: &str, from: Point, to: Point) -> Result<Self, MeshError> {
        let selector = Selector { from, to };
        let set = match self.is_solid() {
            false => Side { faces: self.faces_along(selector, "segment")?, ..Side::default() },
            true if selector.is_rectangle() => Side { faces: self.faces_along(selector, "side")?, ..Side::default() },
            true => Side { edges: self.edges_along(selector, "segment")?, ..Side::default() },
        };
        self.with_boundary_set(name, set, GridOperation::Segment(selector, name.to_owned()))
    }

    /// Makes a side of a corner of some cells.
    pub fn with_point(&self, name: &str, at: Point) -> Result<Self, MeshError> {
        self.check_point(at)?;
        let corners = self.cells().iter().flat_map(|cell| cell.corners()).map(|&node| node as usize);
        let distance_to = |node: &usize| distance(self.nodes()[*node], at);
        let nearest = corners.min_by(|a, b| distance_to(a).total_cmp(&distance_to(b))).unwrap_or_default();
        if distance_to(&nearest) > self.input_tolerance() {
            invalid!("{} is no corner of a cell; the nearest is {}", self.location(at), self.location_of(nearest));
        }
        let set = Side { points: self.corners_at(nearest).collect(), ..Side::default() };
        self.with_boundary_set(name, set, GridOperation::Point(at, name.to_owned()))
    }

    fn with_boundary_set(&self, name: &str, set: Side, operation: GridOperation) -> Result<Self, MeshError> {
        self.check_name_is_unused(name)?;
        let mut data = self.to_data();
        data.boundary_sets.push(Side { names: vec![name.to_owned()], ..set });
        data.origin = self.origin_after(operation);
        Ok(Self::new(data))
    }

    /// The same mesh with other sides and zones. Unless it has clones, it keeps what was worked out for it.
    pub(super) fn with_sets(mut self, boundary_sets: Vec<Side>, cell_sets: Vec<CellSet>) -> Self {
        let Some(inner) = Arc::get_mut(&mut self.0) else {
            return Self::new(MeshData { boundary_sets, cell_sets, ..self.to_data() });
        };
        inner.data.boundary_sets = boundary_sets;
        inner.data.cell_sets = cell_sets;
        self
    }

    pub(super) fn check_name_is_unused(&self, name: &str) -> Result<(), MeshError> {
        if self.side(name).is_ok() {
            invalid!("the mesh already has a side `{name}`");
        }
        Ok(())
    }

    pub(super) fn origin_after(&self, operation: GridOperation) -> Origin {
        match &self.0.data.origin {
            Origin::Grid(grid, operations) => {
                Origin::Grid(grid.clone(), [operations.as_slice(), &[operation]].concat())
            }
            _ => Origin::Unknown,
        }
    }
}
