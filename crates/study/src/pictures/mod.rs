//! The data from which the report's pictures are drawn. The size of the data does not depend on the size of the mesh.

mod boundary;
mod camera;
mod cross_section;
mod glyphs;
mod maps;
mod perspective;
mod pixels;
mod specimen;

pub(super) use maps::{MapSubject, map_of_damage};
pub use perspective::perspective;
pub use specimen::specimen;
