//! What the drawing of a solid is made from. Its size does not depend on that of the mesh.

use serde::{Deserialize, Serialize};

use super::{Bytes, Point, Window};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Perspective {
    /// Of the mesh that is drawn, which is the coarsest level.
    pub cells: usize,
    /// Those with conditions. Each has a paint of its own, while paints last.
    pub sides: Vec<String>,
    /// The directions of x, y and z on the page.
    pub axes: [Point; 3],
    pub outside: Scene,
    /// With the near faces taken away.
    pub inside: Scene,
    /// Whether that shows the cracks alone, since they would be lost in the whole body.
    pub is_close_up: bool,
    /// With the factor on the displacements.
    pub deformed: Option<(f64, Scene)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scene {
    pub window: Window,
    /// For each pixel, its paint times [`Self::SHADES`], and its shade from the darkest.
    pub shades: Bytes,
    pub fronts: Vec<Vec<Point>>,
    pub signs: Vec<Sign>,
}

/// A load at one point of a side, or a node of its curves and points.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Sign {
    /// Its place among the sides.
    pub side: usize,
    pub at: Point,
    /// The tail and the head of an arrow.
    pub arrow: Option<[Point; 2]>,
}

impl Scene {
    pub const SHADES: u8 = 8;
    /// The paints. That of ink has white for its lightest shade.
    pub const INK: u8 = 0;
    pub const BODY: u8 = 1;
    pub const CRACK: u8 = 2;
    pub const PAINTS_OF_SIDES: u8 = 7;

    pub fn paint_of_side(side: usize) -> u8 {
        Self::CRACK + 1 + (side % usize::from(Self::PAINTS_OF_SIDES)) as u8
    }
}
