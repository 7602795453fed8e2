//! The record of an adaptive refinement: the meshes that were solved to reach a requested accuracy.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Adaptation {
    /// The requested relative error.
    pub tolerance: f64,
    pub met: bool,
    /// The value to which the error of each quantity is relative, on the final mesh.
    pub scales: IndexMap<String, f64>,
    /// The adapted meshes in order. The last is the mesh of the run's results.
    pub meshes: Vec<MeshResults>,
    /// Uniform refinements of the first mesh, for comparison. They are solved only for a report.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub uniform: Vec<MeshResults>,
}

impl Adaptation {
    /// The key of the map of each cell's size. It has spaces, so no field can have this name.
    pub const CELL_SIZE_MAP: &str = "log10 cell size";
    /// The key of the map of each cell's part of the estimated relative error.
    pub const ERROR_MAP: &str = "log10 estimated error";
}

/// The quantities whose accuracy was requested, on one mesh.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct MeshResults {
    pub dofs: usize,
    pub cells: usize,
    pub values: IndexMap<String, f64>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub estimates: IndexMap<String, f64>,
}
