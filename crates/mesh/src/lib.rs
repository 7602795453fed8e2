//! Two- and three-dimensional meshes: reference cells, topology, named sets, cracks, refinement, and readers of files.
//!
//! This crate is internal to tipfield. Only the items that the package `tipfield` exports are a stable interface.

pub mod element;
pub mod geometry;
mod mesh;
mod union_find;

pub use element::{Element, Shape};
pub use geometry::{Location, Point};
pub use mesh::{
    AbaqusMesh, Bisections, Block, BoundarySet, Cell, CellBatch, CellPoint, Corner, CrackCutter, Edge, Face,
    FieldSpace, FlatPatch, ImpliedHypothesis, LineInterval, LocalRefinement, Mesh, MeshError, MeshOfSameBody, Plane,
    Repairs, RowChunk,
};
pub use union_find::UnionFind;
