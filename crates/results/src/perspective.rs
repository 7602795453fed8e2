//! The data from which a solid is drawn. The amount of data does not depend on the size of the mesh.

use serde::{Deserialize, Serialize};

use super::{CompressedBytes, Point, Window};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Perspective {
    /// The number of cells in the drawn mesh, which is the coarsest level.
    pub cells: usize,
    /// The names of the boundaries that have boundary conditions. The colours repeat after [`Scene::BOUNDARY_COLOURS`]
    /// boundaries.
    pub sides: Vec<String>,
    /// The directions of x, y and z on the page.
    pub axes: [Point; 3],
    pub outside: Scene,
    /// The view of the solid with its near faces removed.
    pub inside: Scene,
    /// Whether `inside` shows only the cracks, because they are too small to see in the whole body.
    pub is_close_up: bool,
    /// The displacement scale factor, and the view of the deformed shape.
    pub deformed: Option<(f64, Scene)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scene {
    pub window: Window,
    /// For each pixel: its colour index times [`Self::SHADES`], plus its shade, counted from the darkest.
    pub shades: CompressedBytes,
    pub fronts: Vec<Vec<Point>>,
    pub signs: Vec<LoadGlyph>,
}

/// A glyph for a load at one point of a boundary, or for a node of a boundary's curves and points.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct LoadGlyph {
    /// The index of the boundary in [`Perspective::sides`].
    pub side: usize,
    pub at: Point,
    /// The tail and the head of an arrow.
    pub arrow: Option<[Point; 2]>,
}

impl Scene {
    pub const SHADES: u8 = 8;
    /// The colour index of lines. The lightest shade of this colour is white.
    pub const LINE: u8 = 0;
    /// The colour index of the body's surface.
    pub const BODY: u8 = 1;
    /// The colour index of crack faces.
    pub const CRACK: u8 = 2;
    /// The number of colours for boundaries with boundary conditions.
    pub const BOUNDARY_COLOURS: u8 = 7;

    pub fn boundary_colour(side: usize) -> u8 {
        Self::CRACK + 1 + (side % usize::from(Self::BOUNDARY_COLOURS)) as u8
    }
}
