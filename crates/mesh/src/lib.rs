//! Two- and three-dimensional meshes: reference cells, topology, named sets, cracks, refinement, and a Gmsh reader.
//!
//! This crate is internal to tipfield. Only the items that the package `tipfield` exports are a stable interface.

pub mod element;
pub mod geometry;
mod mesh;
mod union_find;

pub use element::{Element, Shape};
pub use geometry::{Location, Point};
pub use mesh::{
    Batch, Block, Cell, Chunk, Corner, Edge, Face, Mesh, MeshError, Patch, Plane, Repairs, Side, Site, Stretch,
};
pub use union_find::UnionFind;
