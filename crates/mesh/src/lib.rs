//! Meshes of plane bodies and solids: reference cells, topology, named sets, cracks, refinement, and Gmsh's files.
//!
//! Internal to tipfield: nothing here is a stable interface, but what the package `tipfield` exports is.

pub mod element;
pub mod geometry;
mod mesh;

pub use element::{Element, Shape};
pub use geometry::{Location, Point};
pub use mesh::{
    Batch, Block, Cell, Chunk, Corner, Edge, Face, Mesh, MeshError, Patch, Plane, Repairs, Side, Site, Stretch, join,
    root,
};
