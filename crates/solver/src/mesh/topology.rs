//! What touches what.

use std::sync::OnceLock;

use tipfield_algebra::{Rows, cached};

use super::{Face, Mesh};

#[derive(Default)]
pub(super) struct Topology {
    cells_at_nodes: OnceLock<Rows<u32>>,
    boundary: OnceLock<Vec<Face>>,
    pieces: OnceLock<Rows<u32>>,
}

impl Mesh {
    /// The cells that hold each node.
    pub(crate) fn cells_at_nodes(&self) -> &Rows<u32> {
        cached(&self.0.topology.cells_at_nodes, || {
            let pairs = self
                .cells()
                .iter()
                .zip(0..)
                .flat_map(|(cell, index)| cell.nodes().iter().map(move |&node| (node, index)));
            Rows::group(self.nodes().len(), pairs)
        })
    }

    pub(crate) fn faces_of(&self, cell: usize) -> impl Iterator<Item = Face> + use<> {
        (0..self.cells()[cell].shape.corners()).map(move |edge| Face { cell, edge })
    }

    /// The faces that begin at a node: one for each cell that has a corner there.
    pub(crate) fn faces_from(&self, node: usize) -> impl Iterator<Item = Face> {
        self.cells_at_nodes()[node].iter().filter_map(move |&cell| {
            let edge = self.cells()[cell as usize].corners().iter().position(|&corner| corner as usize == node)?;
            Some(Face { cell: cell as usize, edge })
        })
    }

    /// The faces that run from one node to another. A sound mesh has one at most.
    pub(crate) fn faces_between(&self, from: usize, to: usize) -> impl Iterator<Item = Face> {
        self.faces_from(from).filter(move |face| self.ends(*face)[1] == to)
    }

    /// The same edge, seen from the cell on its other side.
    pub(crate) fn opposite(&self, face: Face) -> Option<Face> {
        let [from, to] = self.ends(face);
        self.faces_between(to, from).next()
    }

    /// How much of its edge a face stands for: all of one on the boundary, and half of one within the body.
    pub(crate) fn share_of(&self, face: Face) -> f64 {
        if self.opposite(face).is_some() { 0.5 } else { 1.0 }
    }

    /// The faces with no cell beyond them, those of cracks too, in order.
    pub fn boundary(&self) -> &[Face] {
        cached(&self.0.topology.boundary, || {
            // An inner edge is met once in each direction, so its ends cancel in these sums.
            let mut sums = vec![0u64; self.nodes().len()];
            for [from, to] in self.cells().iter().flat_map(|cell| (0..cell.shape.corners()).map(|edge| cell.ends(edge)))
            {
                sums[from as usize] = sums[from as usize].wrapping_add(scrambled(to));
                sums[to as usize] = sums[to as usize].wrapping_sub(scrambled(from));
            }
            let outer = (0..sums.len()).filter(|&node| sums[node] != 0).flat_map(|node| self.faces_from(node));
            let mut faces: Vec<Face> = outer.filter(|face| self.opposite(*face).is_none()).collect();
            faces.sort_unstable();
            faces
        })
        .as_slice()
    }

    /// The nodes of each piece of the body. Pieces share no node.
    pub(crate) fn pieces(&self) -> &Rows<u32> {
        cached(&self.0.topology.pieces, || {
            // Union–find, in which a node's link is never a later node.
            let mut links: Vec<u32> = (0..self.nodes().len() as u32).collect();
            for cell in self.cells() {
                for &node in &cell.nodes()[1..] {
                    let a = root(&mut links, cell.nodes()[0]);
                    let b = root(&mut links, node);
                    links[a.max(b) as usize] = a.min(b);
                }
            }
            let mut count = 0;
            for node in 0..links.len() {
                let is_root = links[node] as usize == node;
                links[node] = if is_root { count } else { links[links[node] as usize] };
                count += u32::from(is_root);
            }
            Rows::group(count as usize, links.iter().copied().zip(0..))
        })
    }
}

/// Different nodes give different values, and sums of a few do not coincide.
fn scrambled(node: u32) -> u64 {
    let mixed = u64::from(node).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mixed ^ mixed >> 29
}

/// The end of a chain of links, in a union–find.
pub(crate) fn root(links: &mut [u32], mut node: u32) -> u32 {
    while links[node as usize] != node {
        links[node as usize] = links[links[node as usize] as usize];
        node = links[node as usize];
    }
    node
}
