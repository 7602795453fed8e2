//! Reference cells, shape functions, quadrature rules, and the isoparametric map.

mod basis;
mod map;
mod quadrature;
mod reference_cell;
mod shape;

pub use basis::Basis;
pub use map::{Element, Mapped, OnEdge, OnFace};
pub use quadrature::{Abscissa, Rule, Rules, gauss_legendre};
pub use shape::{MAX_NODES, Shape};
