//! What the report's pictures are drawn from. Its size does not depend on that of the mesh.

mod camera;
mod cut;
mod glyphs;
mod maps;
mod outline;
mod perspective;
mod pixels;
mod specimen;

pub(super) use maps::{cuts, maps};
pub use perspective::perspective;
pub use specimen::specimen;
