//! What the report's pictures are drawn from. Its size does not depend on that of the mesh.

mod boundary;
mod camera;
mod cross_section;
mod glyphs;
mod maps;
mod perspective;
mod pixels;
mod specimen;

pub(super) use maps::{cuts, maps};
pub use perspective::perspective;
pub use specimen::specimen;
