//! The parts of a mesh that have names: sides, which take conditions, and surfaces, which take materials.

use tipfield_input::suggest;

use super::cut::{Cut, OF_CRACK};
use super::error::invalid;
use super::{Face, Mesh, MeshError, Origin};
use crate::Point;
use crate::geometry::{distance, show};

/// Curves and points. They refer to cells, not nodes, and so survive cutting and renumbering.
#[derive(Clone, Debug, Default)]
pub(crate) struct Side {
    /// Its name first, then any other by which it is known.
    pub names: Vec<String>,
    /// A curve inside the body has those on both its sides.
    pub faces: Vec<Face>,
    /// Single points, each the beginning of a face.
    pub points: Vec<Face>,
    /// Why it cannot be used.
    pub flaw: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Surface {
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

impl Step {
    /// The points through which grid lines must pass.
    pub fn ends(&self) -> [Point; 2] {
        match self {
            Self::Crack(cut, _) | Self::Segment(cut, _) => [cut.from, cut.to],
            Self::Point(at, _) => [*at; 2],
        }
    }

    pub fn repeat_on(&self, mesh: &Mesh) -> Result<Mesh, MeshError> {
        match self {
            Self::Crack(cut, name) => mesh.cut_named(cut.from, cut.to, name.as_deref()),
            Self::Segment(cut, name) => mesh.with_segment(name, cut.from, cut.to),
            Self::Point(at, name) => mesh.with_point(name, *at),
        }
    }
}

/// The item whose first name this is, or else one that is also known by it.
fn find<'a, T>(items: &'a [T], names: fn(&T) -> &[String], name: &str) -> Option<&'a T> {
    let by_first = items.iter().find(|item| names(item)[0] == name);
    by_first.or_else(|| items.iter().find(|item| names(item).iter().any(|other| other == name)))
}

impl Mesh {
    pub(crate) fn side(&self, name: &str) -> Result<&Side, MeshError> {
        let sides = &self.0.parts.sides;
        let Some(side) = find(sides, |side| &side.names, name) else {
            let choices = if sides.is_empty() {
                "it has no physical curve or point".to_owned()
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

    /// The cells of a physical surface.
    pub fn surface(&self, name: &str) -> Result<&[u32], MeshError> {
        let surfaces = &self.0.parts.surfaces;
        match find(surfaces, |surface| &surface.names, name) {
            Some(surface) => Ok(&surface.cells),
            None if surfaces.is_empty() => invalid!("the mesh has no surface `{name}`, nor any physical surface"),
            None => invalid!("the mesh has no surface `{name}`: {}", suggest(name, self.surface_names())),
        }
    }

    pub fn surface_names(&self) -> Vec<&str> {
        self.0.parts.surfaces.iter().map(|surface| surface.names[0].as_str()).collect()
    }

    /// Makes a side of a segment, which must follow edges of the mesh.
    pub fn with_segment(&self, name: &str, from: Point, to: Point) -> Result<Self, MeshError> {
        let faces = self.faces_along(Cut { from, to }, "segment")?;
        self.with_side(name, Side { faces, ..Side::default() }, Step::Segment(Cut { from, to }, name.to_owned()))
    }

    /// Makes a side of a corner of some cells.
    pub fn with_point(&self, name: &str, at: Point) -> Result<Self, MeshError> {
        self.check_point(at)?;
        let corners = self.cells().iter().flat_map(|cell| cell.corners()).map(|&node| node as usize);
        let miss = |node: &usize| distance(self.nodes()[*node], at);
        let nearest = corners.min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or_default();
        if miss(&nearest) > OF_CRACK * self.size() {
            invalid!("{} is no corner of a cell; the nearest is {}", show(at), show(self.nodes()[nearest]));
        }
        let side = Side { points: self.faces_from(nearest).collect(), ..Side::default() };
        self.with_side(name, side, Step::Point(at, name.to_owned()))
    }

    fn with_side(&self, name: &str, side: Side, step: Step) -> Result<Self, MeshError> {
        self.refuse_known_side(name)?;
        let mut parts = self.0.parts.clone();
        parts.sides.push(Side { names: vec![name.to_owned()], ..side });
        parts.origin = self.origin_after(step);
        Ok(Self::new(parts))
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
