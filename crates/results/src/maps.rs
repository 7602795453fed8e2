//! Fields sampled on pixels. Their size does not depend on that of the mesh.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Point, Raster, SmoothRaster, Window};

/// What the field maps of one run are drawn from.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Maps {
    /// The body or the part of it around its features, then a close-up of its first crack tip.
    pub views: Vec<View>,
    pub outline: Vec<Vec<Point>>,
    pub cracks: Vec<Vec<Point>>,
    /// Where a solid was cut.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut: Option<Cut>,
}

/// A plane on which one coordinate has one value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cut {
    pub axis: usize,
    pub level: f64,
}

impl Cut {
    /// The axes that run to the right on a map of it, and upward.
    pub fn axes(self) -> [usize; 2] {
        match self.axis {
            0 => [2, 1],
            1 => [0, 2],
            _ => [0, 1],
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct View {
    #[serde(flatten)]
    pub window: Window,
    /// Cell means.
    pub fields: IndexMap<String, Raster>,
    /// The same fields as recovered at the nodes, on the pixels of [`Window::halved`].
    #[serde(default)]
    pub smooth: IndexMap<String, SmoothRaster>,
}

impl View {
    /// The pixels along the longer side.
    pub const PIXELS: usize = 512;
}
