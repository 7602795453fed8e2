//! Fields sampled on pixels. The amount of data does not depend on the size of the mesh.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Point, Raster, SmoothRaster, Window};

/// The data from which the field maps of one run are drawn.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Maps {
    /// The views: first the body, or the part of it around its features, then a close-up of the first crack tip.
    pub views: Vec<View>,
    pub outline: Vec<Vec<Point>>,
    pub cracks: Vec<Vec<Point>>,
    /// The cutting plane, if the body is a solid.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut: Option<Cut>,
}

/// A cutting plane through a solid, on which the coordinate `axis` has the value `level`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cut {
    pub axis: usize,
    pub level: f64,
}

impl Cut {
    /// The coordinate axes that point to the right and upward on a map of this plane.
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
    /// The cell averages of each field.
    pub fields: IndexMap<String, Raster>,
    /// The fields as recovered at the nodes, sampled on the pixels of [`Window::halved`].
    #[serde(default)]
    pub smooth: IndexMap<String, SmoothRaster>,
}

impl View {
    /// The number of pixels along the longer side of a view.
    pub const PIXELS: usize = 512;
}
