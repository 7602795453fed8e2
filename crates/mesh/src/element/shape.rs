//! The cell shapes, and the local numbering of their nodes, edges and faces. The faces of a plane cell are its edges.

use super::reference_cell::{CUBE, ReferenceCell, SQUARE, TETRAHEDRON, TRIANGLE};
use crate::geometry::{AXES, Pair, Point, Vector, cross, dot, minus, plus_scaled};

pub const MAX_NODES: usize = 27;

/// The shape of a cell: its reference cell and its number of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Triangle3,
    Triangle6,
    /// The quadratic triangle with a cubic bubble function at its centre.
    Triangle7,
    Quad4,
    Quad8,
    Quad9,
    Tet4,
    Tet10,
    /// The quadratic tetrahedron with a bubble function on each face and one at its centre.
    Tet15,
    Hex8,
    Hex20,
    Hex27,
}

impl Shape {
    pub const ALL: [Self; 12] = [
        Self::Triangle3,
        Self::Triangle6,
        Self::Triangle7,
        Self::Quad4,
        Self::Quad8,
        Self::Quad9,
        Self::Tet4,
        Self::Tet10,
        Self::Tet15,
        Self::Hex8,
        Self::Hex20,
        Self::Hex27,
    ];

    #[inline(always)]
    const fn reference_cell(self) -> &'static ReferenceCell {
        match self {
            Self::Triangle3 | Self::Triangle6 | Self::Triangle7 => &TRIANGLE,
            Self::Quad4 | Self::Quad8 | Self::Quad9 => &SQUARE,
            Self::Tet4 | Self::Tet10 | Self::Tet15 => &TETRAHEDRON,
            Self::Hex8 | Self::Hex20 | Self::Hex27 => &CUBE,
        }
    }

    #[inline(always)]
    pub const fn nodes(self) -> usize {
        match self {
            Self::Triangle3 => 3,
            Self::Quad4 | Self::Tet4 => 4,
            Self::Triangle6 => 6,
            Self::Triangle7 => 7,
            Self::Quad8 | Self::Hex8 => 8,
            Self::Quad9 => 9,
            Self::Tet10 => 10,
            Self::Tet15 => 15,
            Self::Hex20 => 20,
            Self::Hex27 => 27,
        }
    }

    #[inline(always)]
    pub const fn dimension(self) -> usize {
        self.reference_cell().dimension
    }

    #[inline(always)]
    pub fn is_solid(self) -> bool {
        self.dimension() == 3
    }

    #[inline(always)]
    pub fn corners(self) -> usize {
        self.reference_cell().corners
    }

    /// Whether the shape is a triangle or a tetrahedron.
    #[inline(always)]
    pub fn is_simplex(self) -> bool {
        self.corners() == self.dimension() + 1
    }

    /// Whether the isoparametric map of every cell of this shape has a constant Jacobian.
    #[inline(always)]
    pub fn is_affine(self) -> bool {
        self.nodes() == self.dimension() + 1
    }

    pub fn name(self) -> &'static str {
        match self.linear() {
            Self::Triangle3 => "triangle",
            Self::Quad4 => "quad",
            Self::Tet4 => "tetrahedron",
            _ => "hexahedron",
        }
    }

    /// The highest degree of the complete polynomials that the shape functions reproduce.
    #[inline(always)]
    pub fn order(self) -> usize {
        if self.nodes() == self.corners() { 1 } else { 2 }
    }

    /// The linear shape on the same reference cell, which has only the corner nodes.
    pub fn linear(self) -> Self {
        // `ALL` lists three shapes for each reference cell, with the linear one first.
        Self::ALL[self as usize / 3 * 3]
    }

    /// The Lagrange shape of degree two.
    pub fn quadratic(self) -> Self {
        match self.linear() {
            Self::Triangle3 => Self::Triangle6,
            Self::Quad4 => Self::Quad9,
            Self::Tet4 => Self::Tet10,
            _ => Self::Hex27,
        }
    }

    /// The shape with interior nodes added: one at the centre of the cell, and one at the centre of each face of a
    /// solid. A linear shape is returned unchanged.
    pub fn with_interior_nodes(self) -> Self {
        match self {
            Self::Triangle6 => Self::Triangle7,
            Self::Quad8 => Self::Quad9,
            Self::Tet10 => Self::Tet15,
            Self::Hex20 => Self::Hex27,
            _ => self,
        }
    }

    pub fn reference_nodes(self) -> &'static [Point] {
        &self.reference_cell().nodes[..self.nodes()]
    }

    /// The corners of the edge, face or cell at whose centre a node lies. For a corner node, this is the corner itself.
    #[inline(always)]
    pub fn corners_of_node(self, node: usize) -> &'static [usize] {
        self.reference_cell().corners_of_nodes[node]
    }

    pub fn centre(self) -> Point {
        self.reference_cell().nodes[self.reference_cell().nodes.len() - 1]
    }

    pub fn edges(self) -> usize {
        self.reference_cell().edges.len()
    }

    /// The corners at which an edge begins and ends.
    #[inline(always)]
    pub fn edge_ends(self, edge: usize) -> [usize; 2] {
        let [from, _, to] = self.reference_cell().edges[edge];
        [from, to]
    }

    /// The nodes on an edge, from its beginning to its end.
    #[inline(always)]
    pub fn edge_nodes(self, edge: usize) -> &'static [usize] {
        if self.order() == 2 { &self.reference_cell().edges[edge] } else { self.corners_of_node(self.corners() + edge) }
    }

    #[inline(always)]
    pub fn faces(self) -> usize {
        if self.is_solid() { self.reference_cell().faces.len() } else { self.edges() }
    }

    /// The corners of a face. They run anticlockwise around a plane cell, and anticlockwise around the face of a solid
    /// as seen from outside.
    #[inline(always)]
    pub fn face_corners(self, face: usize) -> &'static [usize] {
        self.corners_of_node(self.corners() + face + if self.is_solid() { self.edges() } else { 0 })
    }

    #[inline(always)]
    pub fn face_nodes(self, face: usize) -> &'static [usize] {
        let shape_of_face = match self {
            Self::Tet4 => Self::Triangle3,
            Self::Tet10 => Self::Triangle6,
            Self::Tet15 => Self::Triangle7,
            Self::Hex8 => Self::Quad4,
            Self::Hex20 => Self::Quad8,
            Self::Hex27 => Self::Quad9,
            _ => return self.edge_nodes(face),
        };
        &self.reference_cell().faces[face][..shape_of_face.nodes()]
    }

    /// The edges that bound a face.
    pub fn face_edges(self, face: usize) -> impl Iterator<Item = usize> {
        let is_on_face = move |corner: &usize| self.face_corners(face).contains(corner);
        (0..self.edges()).filter(move |&edge| self.edge_ends(edge).iter().all(is_on_face))
    }

    /// The first corner of a face, and the two edge vectors from it to the neighbouring corners. For a plane cell the
    /// second vector is the z axis.
    fn face_frame(self, face: usize) -> [Point; 3] {
        let corners = self.face_corners(face);
        let [first, next, last] = [0, 1, corners.len() - 1].map(|k| self.reference_cell().nodes[corners[k]]);
        [first, minus(next, first), if self.is_solid() { minus(last, first) } else { AXES[2] }]
    }

    /// The reference point at the face coordinates (s, t). Each coordinate runs from 0 at the face's first corner to 1
    /// at one of the two neighbouring corners.
    pub fn face_point(self, face: usize, [s, t]: Pair) -> Point {
        let [first, along, up] = self.face_frame(face);
        plus_scaled(plus_scaled(first, s, along), t, up)
    }

    /// The [face coordinates](Self::face_point) of the centre of a face.
    pub fn face_centre_coordinates(self) -> Pair {
        match self.linear() {
            Self::Tet4 => [1.0 / 3.0; 2],
            Self::Hex8 => [0.5; 2],
            _ => [0.5, 0.0],
        }
    }

    /// The outward normal of a face of the reference cell. Its magnitude is the area per unit of the face coordinates.
    pub fn face_normal(self, face: usize) -> Vector {
        let [_, along, up] = self.face_frame(face);
        cross(along, up)
    }

    /// The signed distance of a reference point from a face, as a fraction of the cell's depth. It is negative inside.
    pub fn distance_outside(self, face: usize, reference: Point) -> f64 {
        let depth_times_area = if self.is_simplex() { 1.0 } else { self.corners() as f64 };
        dot(minus(reference, self.face_frame(face)[0]), self.face_normal(face)) / depth_times_area
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn face_normals_point_outward_and_the_furthest_corner_is_at_distance_one() {
        for shape in Shape::ALL {
            for face in 0..shape.faces() {
                let distance_outside = |node: &Point| shape.distance_outside(face, *node);
                assert_eq!(
                    shape.reference_nodes().iter().map(distance_outside).reduce(f64::min),
                    Some(-1.0),
                    "{shape:?}"
                );
                for (node, at) in shape.reference_nodes().iter().enumerate() {
                    assert_eq!(distance_outside(at).abs() < 1e-15, shape.face_nodes(face).contains(&node), "{shape:?}");
                }
            }
        }
    }
}
