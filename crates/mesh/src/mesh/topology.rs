//! The connectivity of a mesh: adjacent cells and faces, the boundary, and the connected components.

use std::sync::OnceLock;

use tipfield_algebra::{Rows, cached};

use super::cell::{CornerKey, corner_key};
use super::{Corner, Edge, Face, Mesh};
use crate::UnionFind;

#[derive(Default)]
pub(super) struct Topology {
    cells_at_nodes: OnceLock<Rows<u32>>,
    boundary: OnceLock<Vec<Face>>,
    components: OnceLock<Rows<u32>>,
}

impl Mesh {
    /// For each node, the cells that contain it.
    pub fn cells_at_nodes(&self) -> &Rows<u32> {
        cached(&self.0.topology.cells_at_nodes, || {
            let pairs = self
                .cells()
                .iter()
                .zip(0..)
                .flat_map(|(cell, index)| cell.nodes().iter().map(move |&node| (node, index)));
            Rows::group(self.nodes().len(), pairs)
        })
    }

    pub fn faces_of(&self, cell: usize) -> impl Iterator<Item = Face> + use<> {
        (0..self.cells()[cell].shape.faces()).map(move |local| Face { cell, local })
    }

    /// The edges that bound a face of a solid.
    pub fn edges_of(&self, face: Face) -> impl Iterator<Item = Edge> + use<> {
        self.cells()[face.cell].shape.face_edges(face.local).map(move |local| Edge { cell: face.cell, local })
    }

    /// The cell corners at a node, one for each cell that has a corner there.
    pub fn corners_at(&self, node: usize) -> impl Iterator<Item = Corner> {
        self.cells_at_nodes()[node].iter().filter_map(move |&cell| {
            let local = self.cells()[cell as usize].corners().iter().position(|&corner| corner as usize == node)?;
            Some(Corner { cell: cell as usize, local })
        })
    }

    /// The faces of a plane mesh that begin at a node.
    pub fn faces_starting_at(&self, node: usize) -> impl Iterator<Item = Face> {
        self.corners_at(node).map(|Corner { cell, local }| Face { cell, local })
    }

    /// The faces that have exactly these corners, in any order.
    pub(crate) fn faces_with(&self, corners: impl Iterator<Item = usize>) -> impl Iterator<Item = Face> {
        let key = corner_key(corners);
        self.cells_at_nodes()[key[0] as usize].iter().filter_map(move |&cell| self.face_with_key(cell as usize, key))
    }

    /// The face of a cell that has exactly these corners, if there is one.
    #[inline]
    pub(super) fn face_with_key(&self, cell: usize, key: CornerKey) -> Option<Face> {
        let cell_data = &self.cells()[cell];
        // The mask has a bit for each corner of the cell that is in the key.
        let mut shared = 0u32;
        for (local, corner) in cell_data.corners().iter().enumerate() {
            shared |= u32::from(key.iter().fold(false, |is_in, other| is_in | (other == corner))) << local;
        }
        if shared.count_ones() as usize != key.iter().filter(|&&corner| corner != u32::MAX).count() {
            return None;
        }
        let bits = |face: &Face| cell_data.shape.face_corners(face.local).iter().map(|local| 1 << local).sum::<u32>();
        self.faces_of(cell).find(|face| bits(face) == shared)
    }

    /// The edge of a solid between two nodes, as a local edge of one of the adjacent cells.
    pub(crate) fn edge_between(&self, from: usize, to: usize) -> Option<Edge> {
        self.corners_at(from).find_map(|Corner { cell, .. }| {
            let cell_data = &self.cells()[cell];
            let joins = |edge: &usize| [from, to].iter().all(|&end| cell_data.ends(*edge).contains(&(end as u32)));
            (0..cell_data.shape.edges()).find(joins).map(|local| Edge { cell, local })
        })
    }

    /// The nodes that two faces must share to be connected. In a solid, the corners are not enough: two crack faces can
    /// have all their corners on the crack front, and separate nodes between them.
    #[inline(always)]
    fn joining_nodes(&self, face: Face) -> impl Iterator<Item = usize> + Clone {
        let cell = &self.cells()[face.cell];
        let shape = cell.shape;
        cell.nodes_at(if shape.is_solid() { shape.face_nodes(face.local) } else { shape.face_corners(face.local) })
    }

    /// The face of the neighbouring cell that is connected to `face`. There is none on the boundary.
    pub fn opposite(&self, face: Face) -> Option<Face> {
        let is_joined = |other: &Face| {
            let nodes = self.cells()[other.cell].nodes();
            other.cell != face.cell && self.joining_nodes(face).all(|node| nodes.contains(&(node as u32)))
        };
        self.faces_with(self.face_corners(face)).find(is_joined)
    }

    /// The weight of a face in a surface integral: 1 on the boundary, and 1/2 for an interior face, which is listed
    /// twice.
    pub fn face_weight(&self, face: Face) -> f64 {
        if self.opposite(face).is_some() { 0.5 } else { 1.0 }
    }

    /// The faces that have no neighbouring cell, including crack faces, in sorted order.
    pub fn boundary(&self) -> &[Face] {
        cached(&self.0.topology.boundary, || {
            // An interior face is visited twice, so its hash cancels in the checksum of its lowest node.
            let mut checksums = vec![0u64; self.nodes().len()];
            let lowest_node = |face: Face| self.joining_nodes(face).fold(usize::MAX, usize::min);
            for cell in 0..self.cells().len() {
                for face in self.faces_of(cell) {
                    let sum = self.joining_nodes(face).map(|node| hash(node as u64)).fold(0, u64::wrapping_add);
                    checksums[lowest_node(face)] ^= hash(sum);
                }
            }
            let mut faces = Vec::new();
            for node in (0..checksums.len()).filter(|&node| checksums[node] != 0) {
                let around = self.cells_at_nodes()[node].iter().flat_map(|&cell| self.faces_of(cell as usize));
                faces.extend(around.filter(|face| lowest_node(*face) == node && self.opposite(*face).is_none()));
            }
            faces.sort_unstable();
            faces
        })
        .as_slice()
    }

    /// The index of a node's connected component in [`Self::connected_components`].
    pub fn component_of(&self, node: usize) -> usize {
        let contains_node =
            |component: &usize| self.connected_components()[*component].binary_search(&(node as u32)).is_ok();
        (0..self.connected_components().count()).find(contains_node).unwrap_or_default()
    }

    /// The nodes of each connected component of the mesh. Two components have no node in common.
    pub fn connected_components(&self) -> &Rows<u32> {
        cached(&self.0.topology.components, || {
            let mut sets = UnionFind::new(self.nodes().len());
            for cell in self.cells() {
                for &node in &cell.nodes()[1..] {
                    sets.union([cell.nodes()[0], node]);
                }
            }
            let labels = sets.into_labels();
            let count = labels.iter().max().map_or(0, |&last| last as usize + 1);
            Rows::group(count, labels.iter().copied().zip(0..))
        })
    }
}

/// A hash of a node index. Different nodes give different values, and sums of a few values do not collide.
fn hash(node: u64) -> u64 {
    let mixed = node.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mixed ^ mixed >> 29
}
