//! Reference cells, shape functions, quadrature rules, and the isoparametric map.

mod basis;
mod map;
mod quadrature;
mod reference_cell;
mod shape;

pub use basis::Basis;
pub use map::{EdgePoint, Element, FaceQuadraturePoint, MappedPoint};
pub use quadrature::{LinePoint, QuadratureRule, QuadratureRules, gauss_legendre};
pub use shape::{MAX_NODES, Shape};
