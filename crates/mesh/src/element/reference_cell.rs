//! The four reference cells, with every node that a cell shape can have on them.
//!
//! The nodes are in Gmsh's order: the corners, the midpoints of the edges, the centres of the faces of a solid, and the
//! centre of the cell. A shape with n nodes has the first n of them.

use crate::Point;

pub(super) struct ReferenceCell {
    pub dimension: usize,
    pub corners: usize,
    pub nodes: &'static [Point],
    /// For each node, the corners whose mean is the position of that node.
    pub corners_of_nodes: &'static [&'static [usize]],
    /// The start node, the mid-edge node and the end node of each edge.
    pub edges: &'static [[usize; 3]],
    /// The nodes of each face of a solid, in the node order of the reference triangle or square. They run anticlockwise
    /// as seen from outside.
    pub faces: &'static [&'static [usize]],
}

const fn node_positions<const N: usize>(corners: &[Point], corners_of_nodes: [&[usize]; N]) -> [Point; N] {
    let mut nodes = [[0.0; 3]; N];
    let mut node = 0;
    while node < N {
        let mut k = 0;
        while k < 3 * corners_of_nodes[node].len() {
            nodes[node][k % 3] += corners[corners_of_nodes[node][k / 3]][k % 3] / corners_of_nodes[node].len() as f64;
            k += 1;
        }
        node += 1;
    }
    nodes
}

const TRIANGLE_NODE_CORNERS: [&[usize]; 7] = [&[0], &[1], &[2], &[0, 1], &[1, 2], &[2, 0], &[0, 1, 2]];

pub(super) const TRIANGLE: ReferenceCell = ReferenceCell {
    dimension: 2,
    corners: 3,
    nodes: &node_positions(&[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]], TRIANGLE_NODE_CORNERS),
    corners_of_nodes: &TRIANGLE_NODE_CORNERS,
    edges: &[[0, 3, 1], [1, 4, 2], [2, 5, 0]],
    faces: &[],
};

const SQUARE_NODE_CORNERS: [&[usize]; 9] = [&[0], &[1], &[2], &[3], &[0, 1], &[1, 2], &[2, 3], &[3, 0], &[0, 1, 2, 3]];

pub(super) const SQUARE: ReferenceCell = ReferenceCell {
    dimension: 2,
    corners: 4,
    nodes: &node_positions(&[[-1., -1., 0.], [1., -1., 0.], [1., 1., 0.], [-1., 1., 0.]], SQUARE_NODE_CORNERS),
    corners_of_nodes: &SQUARE_NODE_CORNERS,
    edges: &[[0, 4, 1], [1, 5, 2], [2, 6, 3], [3, 7, 0]],
    faces: &[],
};

#[rustfmt::skip]
const TETRAHEDRON_NODE_CORNERS: [&[usize]; 15] = [
    &[0], &[1], &[2], &[3],
    &[0, 1], &[1, 2], &[2, 0], &[3, 0], &[3, 2], &[3, 1],
    &[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[3, 1, 2],
    &[0, 1, 2, 3],
];

pub(super) const TETRAHEDRON: ReferenceCell = ReferenceCell {
    dimension: 3,
    corners: 4,
    nodes: &node_positions(&[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]], TETRAHEDRON_NODE_CORNERS),
    corners_of_nodes: &TETRAHEDRON_NODE_CORNERS,
    edges: &[[0, 4, 1], [1, 5, 2], [2, 6, 0], [3, 7, 0], [3, 8, 2], [3, 9, 1]],
    faces: &[&[0, 2, 1, 6, 5, 4, 10], &[0, 1, 3, 4, 9, 7, 11], &[0, 3, 2, 7, 8, 6, 12], &[3, 1, 2, 9, 5, 8, 13]],
};

#[rustfmt::skip]
const CUBE_CORNERS: [Point; 8] = [
    [-1., -1., -1.], [1., -1., -1.], [1., 1., -1.], [-1., 1., -1.],
    [-1., -1., 1.], [1., -1., 1.], [1., 1., 1.], [-1., 1., 1.],
];

#[rustfmt::skip]
const CUBE_NODE_CORNERS: [&[usize]; 27] = [
    &[0], &[1], &[2], &[3], &[4], &[5], &[6], &[7],
    &[0, 1], &[0, 3], &[0, 4], &[1, 2], &[1, 5], &[2, 3], &[2, 6], &[3, 7], &[4, 5], &[4, 7], &[5, 6], &[6, 7],
    &[0, 3, 2, 1], &[0, 1, 5, 4], &[0, 4, 7, 3], &[1, 2, 6, 5], &[2, 3, 7, 6], &[4, 5, 6, 7],
    &[0, 1, 2, 3, 4, 5, 6, 7],
];

#[rustfmt::skip]
pub(super) const CUBE: ReferenceCell = ReferenceCell {
    dimension: 3,
    corners: 8,
    nodes: &node_positions(&CUBE_CORNERS, CUBE_NODE_CORNERS),
    corners_of_nodes: &CUBE_NODE_CORNERS,
    edges: &[
        [0, 8, 1], [0, 9, 3], [0, 10, 4], [1, 11, 2], [1, 12, 5], [2, 13, 3],
        [2, 14, 6], [3, 15, 7], [4, 16, 5], [4, 17, 7], [5, 18, 6], [6, 19, 7],
    ],
    faces: &[
        &[0, 3, 2, 1, 9, 13, 11, 8, 20],
        &[0, 1, 5, 4, 8, 12, 16, 10, 21],
        &[0, 4, 7, 3, 10, 17, 15, 9, 22],
        &[1, 2, 6, 5, 11, 14, 18, 12, 23],
        &[2, 3, 7, 6, 13, 15, 19, 14, 24],
        &[4, 5, 6, 7, 16, 18, 19, 17, 25],
    ],
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{distance, mean};

    #[test]
    fn edge_and_face_nodes_lie_at_the_mean_of_their_corners() {
        for reference_cell in [TRIANGLE, SQUARE, TETRAHEDRON, CUBE] {
            for &[from, middle, to] in reference_cell.edges {
                assert_eq!(reference_cell.corners_of_nodes[middle], [from, to]);
            }
            for face in reference_cell.faces {
                let corners_of_nodes = if face.len() == TRIANGLE_NODE_CORNERS.len() {
                    TRIANGLE.corners_of_nodes
                } else {
                    SQUARE.corners_of_nodes
                };
                for (&node, node_corners) in face.iter().zip(corners_of_nodes) {
                    let expected = mean(node_corners.iter().map(|&corner| reference_cell.nodes[face[corner]]));
                    assert!(distance(reference_cell.nodes[node], expected) < 1e-15);
                }
            }
        }
    }
}
