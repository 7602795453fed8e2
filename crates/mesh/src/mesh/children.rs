//! The subdivision of a plane cell into four children, and of a solid cell into eight.

use crate::element::{Element, Shape};
use crate::geometry::{distance, interpolate_linearly};

/// The three diagonals of the octahedron that remains after the four corner children of a tetrahedron are removed. Each
/// entry has the two ends of the diagonal, and then the four nodes around it.
const OCTAHEDRON: [([usize; 2], [usize; 4]); 3] =
    [([4, 8], [5, 6, 7, 9]), ([5, 7], [4, 9, 8, 6]), ([6, 9], [4, 5, 8, 7])];

/// One subdivision of a shape into children. The local corner k of child k is the corner k of the parent.
pub(super) struct Subdivision {
    parent: Shape,
    /// The corners of each child, as local nodes of the quadratic parent.
    pub corners: Vec<Vec<usize>>,
}

impl Subdivision {
    /// All subdivisions of a shape. A tetrahedron has three, and every other shape has one.
    pub fn all_for(shape: Shape) -> Vec<Self> {
        let parent = shape.quadratic();
        let nodes = parent.reference_nodes();
        let halfway =
            |a: usize, b: usize| nodes.iter().position(|node| *node == interpolate_linearly(nodes[a], nodes[b], 0.5));
        let at_corner = |a: usize| (0..shape.corners()).filter_map(|b| halfway(a, b)).collect();
        let with = |inner: Vec<Vec<usize>>| Self {
            parent,
            corners: (0..shape.corners()).map(at_corner).chain(inner).collect(),
        };
        match parent {
            Shape::Triangle6 => vec![with(vec![vec![3, 4, 5]])],
            Shape::Tet10 => {
                let around = |([from, to], ring): ([usize; 2], [usize; 4])| {
                    with((0..4).map(|k| vec![from, to, ring[k], ring[(k + 1) % 4]]).collect())
                };
                OCTAHEDRON.map(around).into()
            }
            _ => vec![with(Vec::new())],
        }
    }

    /// The index of the subdivision to use for a cell. The shortest diagonal is chosen, so that tetrahedra do not
    /// become flatter with each refinement.
    pub fn choice_for(element: &Element) -> usize {
        if element.shape.linear() != Shape::Tet4 {
            return 0;
        }
        let length = |choice: &usize| {
            let [from, to] = OCTAHEDRON[*choice].0.map(|node| element.position(Shape::Tet10.reference_nodes()[node]));
            distance(from, to)
        };
        (0..OCTAHEDRON.len()).min_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default()
    }

    /// Whether some corners of a child lie within the face or the edge that has these corners of the parent.
    pub fn lies_within(&self, child: usize, corners: &[usize], of_parent: &[usize]) -> bool {
        let mut parent_corners =
            corners.iter().flat_map(|&corner| self.parent.corners_of_node(self.corners[child][corner]));
        parent_corners.all(|corner| of_parent.contains(corner))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_children_are_equal_parts_of_their_parent_and_keep_its_orientation() {
        for shape in Shape::ALL.map(Shape::linear) {
            for subdivision in Subdivision::all_for(shape) {
                assert_eq!(subdivision.corners.len(), 1 << shape.dimension());
                for corners in &subdivision.corners {
                    let nodes = Vec::from_iter(corners.iter().map(|&node| node as u32));
                    let child = Element { shape, nodes: &nodes, positions: subdivision.parent.reference_nodes() };
                    let volume_fraction = child.map(&shape.basis(shape.centre())).determinant;
                    assert_eq!(volume_fraction * subdivision.corners.len() as f64, 1.0, "{shape:?} {corners:?}");
                }
            }
        }
    }
}
