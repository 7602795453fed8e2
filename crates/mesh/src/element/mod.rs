//! Reference elements, their quadrature rules, and their maps onto cells.

mod adaptive;
mod basis;
mod figure;
mod fit;
mod map;
mod quadrature;
mod shape;

pub use adaptive::adapted_line;
pub use basis::Basis;
pub use fit::{Coefficients, Fit};
pub use map::{Element, Mapped, OnEdge, OnFace};
pub use quadrature::{Abscissa, Rule, Rules, gauss_legendre};
pub use shape::{MAX_NODES, Shape};
