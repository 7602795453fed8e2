//! The data from which a plane specimen is drawn: its mesh, cracks, boundary conditions, loads and deformed shape.

use serde::{Deserialize, Serialize};

use super::{CompressedBytes, Point, Window};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Specimen {
    pub outline: Vec<Vec<Point>>,
    pub cracks: Vec<Vec<Point>>,
    /// The material interfaces between regions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub interfaces: Vec<Vec<Point>>,
    /// Whether loads and displacements act along z. They are then stored as the first component of each pair.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_anti_plane: bool,
    /// Whether the body is axisymmetric about the line x = 0.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_revolved: bool,
    /// The number of cells in the drawn mesh, which is the coarsest level.
    pub cells: usize,
    /// The views: first the whole body, then its features if they are too small to see in the first view.
    pub sketches: Vec<Sketch>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sketch {
    pub window: Window,
    /// The coverage of each pixel by cell edges, from zero to [`Self::FULL_COVERAGE`].
    pub edges: CompressedBytes,
    pub marks: Vec<BoundaryGlyph>,
    pub body_forces: Vec<BodyForce>,
    pub deformed: Option<Deformed>,
}

impl Sketch {
    pub const FULL_COVERAGE: u8 = 3;
}

/// The boundary conditions at one point of a boundary, from which its glyphs are drawn.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct BoundaryGlyph {
    pub side: String,
    pub at: Point,
    /// The outward unit normal.
    pub normal: Point,
    pub displacement: [Option<f64>; 2],
    pub traction: Point,
    /// The prescribed normal displacement, if the boundary is on rollers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub on_rollers: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub force: Option<Point>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_rigid: bool,
    /// The moment applied to a rigid boundary, if it is not zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moment: Option<f64>,
    /// The prescribed rotation of a rigid boundary, if it is not zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rotation: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct BodyForce {
    pub at: Point,
    pub force: Point,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Deformed {
    /// The scale factor of the displacements.
    pub scale: f64,
    pub outline: Vec<Vec<Point>>,
}
