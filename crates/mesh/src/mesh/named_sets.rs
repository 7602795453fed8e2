//! The parts of a mesh that have names: sides, which take conditions, and zones, which take materials.

use std::sync::Arc;

use tipfield_input::suggest;

use super::error::invalid;
use super::select::Cut;
use super::{Corner, Edge, Face, Mesh, MeshError, Origin, Parts};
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
    pub flaw: Option<String>,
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
pub(super) struct Zone {
    /// As those of a side.
    pub names: Vec<String>,
    pub cells: Vec<u32>,
}

/// Something that was done to a grid, and that each coarser grid needs too.
#[derive(Clone)]
pub(super) enum Step {
    Crack(Cut, Option<String>),
    Segment(Cut, String),
    Point(Point, String),
}

/// The item whose first name this is, or else one that is also known by it.
fn find<'a, T>(items: &'a [T], names: fn(&T) -> &[String], name: &str) -> Option<&'a T> {
    let by_first = items.iter().find(|item| names(item)[0] == name);
    by_first.or_else(|| items.iter().find(|item| names(item).iter().any(|other| other == name)))
}

impl Mesh {
    pub fn side(&self, name: &str) -> Result<&Side, MeshError> {
        let sides = &self.0.parts.sides;
        let Some(side) = find(sides, |side| &side.names, name) else {
            let choices = if sides.is_empty() {
                format!("it has no physical {}curve or point", if self.is_solid() { "surface, " } else { "" })
            } else {
                suggest(name, sides.iter().map(|side| &side.names[0]))
            };
            return Err(MeshError::UnknownSide { name: name.to_owned(), choices });
        };
        match &side.flaw {
            Some(flaw) => Err(MeshError::Invalid(format!("the side `{name}` {flaw}"))),
            None => Ok(side),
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
        let zones = &self.0.parts.zones;
        let kind = self.kind_of_zone();
        match find(zones, |zone| &zone.names, name) {
            Some(zone) => Ok(&zone.cells),
            None if zones.is_empty() => invalid!("the mesh has no {kind} `{name}`, nor any physical {kind}"),
            None => invalid!("the mesh has no {kind} `{name}`: {}", suggest(name, self.zone_names())),
        }
    }

    pub fn zone_names(&self) -> Vec<&str> {
        self.0.parts.zones.iter().map(|zone| zone.names[0].as_str()).collect()
    }

    /// Makes a side of a segment, which must follow edges of the mesh. In a solid, two points with just one coordinate in
    /// common are the corners of a rectangle.
    pub fn with_segment(&self, name: &str, from: Point, to: Point) -> Result<Self, MeshError> {
        let cut = Cut { from, to };
        let side = match self.is_solid() {
            false => Side { faces: self.faces_along(cut, "segment")?, ..Side::default() },
            true if cut.spans_rectangle() => Side { faces: self.faces_along(cut, "side")?, ..Side::default() },
            true => Side { edges: self.edges_along(cut, "segment")?, ..Side::default() },
        };
        self.with_side(name, side, Step::Segment(cut, name.to_owned()))
    }

    /// Makes a side of a corner of some cells.
    pub fn with_point(&self, name: &str, at: Point) -> Result<Self, MeshError> {
        self.check_point(at)?;
        let corners = self.cells().iter().flat_map(|cell| cell.corners()).map(|&node| node as usize);
        let miss = |node: &usize| distance(self.nodes()[*node], at);
        let nearest = corners.min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or_default();
        if miss(&nearest) > self.typed_tolerance() {
            invalid!("{} is no corner of a cell; the nearest is {}", self.location(at), self.location_of(nearest));
        }
        let side = Side { points: self.corners_at(nearest).collect(), ..Side::default() };
        self.with_side(name, side, Step::Point(at, name.to_owned()))
    }

    fn with_side(&self, name: &str, side: Side, step: Step) -> Result<Self, MeshError> {
        self.refuse_known_side(name)?;
        let mut parts = self.to_parts();
        parts.sides.push(Side { names: vec![name.to_owned()], ..side });
        parts.origin = self.origin_after(step);
        Ok(Self::new(parts))
    }

    /// The same mesh with other sides and zones. Unless it has clones, it keeps what was worked out for it.
    pub(super) fn with_groups(mut self, sides: Vec<Side>, zones: Vec<Zone>) -> Self {
        let Some(shared) = Arc::get_mut(&mut self.0) else {
            return Self::new(Parts { sides, zones, ..self.to_parts() });
        };
        shared.parts.sides = sides;
        shared.parts.zones = zones;
        self
    }

    pub(super) fn refuse_known_side(&self, name: &str) -> Result<(), MeshError> {
        if self.side(name).is_ok() {
            invalid!("the mesh already has a side `{name}`");
        }
        Ok(())
    }

    pub(super) fn origin_after(&self, step: Step) -> Origin {
        match &self.0.parts.origin {
            Origin::Grid(grid, steps) => Origin::Grid(grid.clone(), [steps.as_slice(), &[step]].concat()),
            _ => Origin::Unknown,
        }
    }
}
