//! Reference elements, their quadrature rules, and their maps onto cells.

mod map;
mod quadrature;
mod shape;

pub use map::{Element, Mapped};
pub use quadrature::{Rules, gauss_legendre};
pub use shape::{Basis, MAX_NODES, Shape};
