//! Integrals over the cells and the faces of a mesh. The rules on the reference cells are in
//! [`tipfield_mesh::element`].

mod adaptive;
mod cell_values;
mod face;
mod fit;

pub use adaptive::adaptive_line_rule;
pub use cell_values::{CellValues, Coordinates, QuadraturePoint};
pub use face::{adaptive_face_rule, face_rule};
pub use fit::{Coefficients, LinearFit};
