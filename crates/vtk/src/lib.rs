//! VTK's cell types, and a reader of its XML format for unstructured grids (`.vtu`).
//!
//! Internal to tipfield: nothing here is a stable interface.

mod array;
mod binary;
mod cells;
mod grid;

pub use cells::{cell_type, vtk_order};
pub use grid::{Grid, PointField};
