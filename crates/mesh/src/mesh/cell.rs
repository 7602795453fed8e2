//! A cell, and its faces, edges and corners.

use smallvec::SmallVec;

use crate::Point;
use crate::element::{Element, Shape};

/// A cell and its nodes.
#[derive(Clone, Debug)]
pub struct Cell {
    pub shape: Shape,
    /// The global node indices. They are stored inline for the shapes with few nodes, whose cells are the most
    /// numerous.
    pub(super) nodes: SmallVec<[u32; 6]>,
}

/// A face of a cell. In the plane that is an edge, with the cell on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Face {
    pub cell: usize,
    pub local: usize,
}

/// An edge of a solid cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge {
    pub cell: usize,
    pub local: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub cell: usize,
    pub local: usize,
}

/// The sorted corner nodes, up to four, of a face or an edge. The key is the same from every adjacent cell.
pub(super) type CornerKey = [u32; 4];

pub(super) fn corner_key(corners: impl Iterator<Item = usize>) -> CornerKey {
    let mut key = [u32::MAX; 4];
    for (slot, corner) in key.iter_mut().zip(corners) {
        *slot = corner as u32;
    }
    key.sort_unstable();
    key
}

impl Cell {
    #[inline]
    pub fn new(shape: Shape, nodes: impl IntoIterator<Item = u32>) -> Self {
        Self { shape, nodes: nodes.into_iter().take(shape.nodes()).collect() }
    }

    #[inline(always)]
    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    #[inline(always)]
    pub fn corners(&self) -> &[u32] {
        &self.nodes[..self.shape.corners()]
    }

    /// The global indices of some local nodes of the cell.
    #[inline(always)]
    pub fn nodes_at(
        &self,
        locals: &'static [usize],
    ) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        let nodes = self.nodes();
        locals.iter().map(move |&local| nodes[local] as usize)
    }

    /// The nodes at which an edge begins and ends.
    #[inline(always)]
    pub fn ends(&self, edge: usize) -> [u32; 2] {
        self.shape.edge_ends(edge).map(|corner| self.nodes[corner])
    }

    #[inline(always)]
    pub(super) fn element<'a>(&'a self, positions: &'a [Point]) -> Element<'a> {
        Element { shape: self.shape, nodes: &self.nodes, positions }
    }
}
