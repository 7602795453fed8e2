//! The isoparametric map from a reference cell onto a cell of the mesh.

use super::{Basis, Shape};
use crate::geometry::{AXES, Pair, Point, Vector, bounds, cross, dot, length, minus, plus, plus_scaled, scaled, xy};

/// The margin around the bounding box of a cell's nodes, as a fraction of the longest side of that box.
const MARGIN_IF_STRAIGHT: f64 = 0.01;
const MARGIN_IF_CURVED: f64 = 0.2;
const MAX_INVERSION_STEPS: usize = 50;
/// The inverse map has converged to round-off error after a Newton step this short, in reference coordinates.
const INVERSION_TOLERANCE: f64 = 1e-8;

/// A cell together with the node positions of its mesh, which define its isoparametric map.
#[derive(Clone, Copy, Debug)]
pub struct Element<'a> {
    pub shape: Shape,
    pub nodes: &'a [u32],
    /// The positions of all nodes of the mesh.
    pub positions: &'a [Point],
}

/// The isoparametric map and its Jacobian at one point.
#[derive(Clone, Copy, Debug)]
pub struct MappedPoint {
    pub position: Point,
    /// The cofactors det J ∇ξₖ for each reference coordinate ξₖ, where J = ∂x/∂ξ is the Jacobian matrix.
    cofactors: [Vector; 3],
    pub determinant: f64,
}

impl MappedPoint {
    /// Transforms a gradient in reference coordinates to the gradient in x, y and z.
    #[inline(always)]
    pub fn gradient(&self, reference: Vector) -> Vector {
        scaled(1.0 / self.determinant, self.area_vector(reference))
    }

    /// Transforms an area vector (normal times area) from the reference cell to the mesh, by Nanson's formula.
    #[inline(always)]
    fn area_vector(&self, [r, s, t]: Vector) -> Vector {
        plus_scaled(plus_scaled(scaled(r, self.cofactors[0]), s, self.cofactors[1]), t, self.cofactors[2])
    }

    /// The step in reference coordinates that corresponds to a small step in physical coordinates.
    #[inline(always)]
    pub fn reference_step(&self, step: Vector) -> Vector {
        self.cofactors.map(|cofactor| dot(cofactor, step) / self.determinant)
    }
}

/// A nodal vector field at one point.
pub struct Interpolated {
    pub value: Vector,
    /// The gradient of each component, with respect to the reference coordinates.
    pub gradient: [Vector; 3],
}

/// A point of a face.
pub struct FaceQuadraturePoint {
    pub reference: Point,
    /// The outward normal. Its magnitude is the area, or in the plane the length, that the point represents.
    pub normal: Vector,
}

/// A point of a plane cell's edge.
pub struct EdgePoint {
    pub reference: Point,
    /// The outward normal. Its magnitude is |dx/dt|, where the parameter t runs from 0 to 1 along the edge.
    pub normal: Pair,
}

impl Element<'_> {
    #[inline(always)]
    pub fn node(&self, local: usize) -> Point {
        self.positions[self.nodes[local] as usize]
    }

    #[inline(always)]
    pub fn corners(&self) -> impl ExactSizeIterator<Item = Point> {
        (0..self.shape.corners()).map(|corner| self.node(corner))
    }

    /// Interpolates a nodal field, which has a value for each node of the mesh, at the point where `basis` was
    /// evaluated.
    #[inline(always)]
    pub fn interpolate(&self, basis: &Basis, field: &[Vector]) -> Interpolated {
        let change = self.change_from_first_node(basis, field);
        Interpolated { value: plus(field[self.nodes[0] as usize], change.value), ..change }
    }

    /// Interpolates a field minus its value at the first node. This avoids cancellation in a small cell that is far
    /// from the origin.
    #[inline(always)]
    fn change_from_first_node(&self, basis: &Basis, field: &[Vector]) -> Interpolated {
        let first = field[self.nodes[0] as usize];
        let mut change = Interpolated { value: [0.0; 3], gradient: [[0.0; 3]; 3] };
        for (a, &node) in self.nodes.iter().enumerate().skip(1) {
            let offset = minus(field[node as usize], first);
            change.value = plus_scaled(change.value, basis.values[a], offset);
            for i in 0..3 {
                change.gradient[i] = plus_scaled(change.gradient[i], offset[i], basis.gradients[a]);
            }
        }
        change
    }

    #[inline(always)]
    pub fn map(&self, basis: &Basis) -> MappedPoint {
        self.mapped(self.interpolate(basis, self.positions))
    }

    #[inline(always)]
    fn mapped(&self, Interpolated { value: position, gradient: [x, y, z] }: Interpolated) -> MappedPoint {
        let along = |k: usize| [x[k], y[k], z[k]];
        let [r, s, t] = [along(0), along(1), if self.shape.is_solid() { along(2) } else { AXES[2] }];
        let cofactors = [cross(s, t), cross(t, r), cross(r, s)];
        MappedPoint { position, cofactors, determinant: dot(r, cofactors[0]) }
    }

    pub fn position(&self, reference: Point) -> Point {
        self.interpolate(&self.shape.basis(reference), self.positions).value
    }

    pub fn centre(&self) -> Point {
        self.position(self.shape.centre())
    }

    /// The point of a face at the given [face coordinates](Shape::face_point), with a quadrature weight of 1.
    pub fn point_on_face(&self, face: usize, coordinates: Pair) -> FaceQuadraturePoint {
        let reference = self.shape.face_point(face, coordinates);
        FaceQuadraturePoint {
            reference,
            normal: self.map(&self.shape.basis(reference)).area_vector(self.shape.face_normal(face)),
        }
    }

    /// The point at the parameter `t`, from 0 to 1, along an edge of a plane cell.
    pub fn point_on_edge(&self, edge: usize, t: f64) -> EdgePoint {
        let FaceQuadraturePoint { reference, normal } = self.point_on_face(edge, [t, 0.0]);
        EdgePoint { reference, normal: xy(normal) }
    }

    /// The outward normals at the start and at the end of a plane cell's edge. They are not of unit length.
    ///
    /// Next to a quarter point the tangent vanishes, and round-off error would decide its direction. The normal of the
    /// chord is used there.
    pub fn end_normals(&self, edge: usize) -> [Pair; 2] {
        /// A tangent counts as zero if it is shorter than this fraction of the chord.
        const MIN_TANGENT: f64 = 0.1;
        let [start, chord_normal, end] = [0.0, 0.5, 1.0].map(|t| self.point_on_edge(edge, t).normal);
        [start, end]
            .map(|normal| if length(normal) < MIN_TANGENT * length(chord_normal) { chord_normal } else { normal })
    }

    /// A bounding box of the cell, with a margin for curved edges.
    #[inline(always)]
    pub fn bounds(&self) -> [Point; 2] {
        let [low, high] = bounds((0..self.nodes.len()).map(|local| self.node(local)));
        let fraction = if self.shape.order() == 1 { MARGIN_IF_STRAIGHT } else { MARGIN_IF_CURVED };
        let margin = fraction * minus(high, low).into_iter().fold(0.0, f64::max);
        [low.map(|value| value - margin), high.map(|value| value + margin)]
    }

    /// The inverse map: finds the reference point that maps to `point`, by Newton's method. The result may lie outside
    /// the reference cell.
    pub fn inverse_map(&self, point: Point) -> Option<Point> {
        let target = minus(point, self.node(0));
        let mut reference = self.shape.centre();

        for _ in 0..MAX_INVERSION_STEPS {
            let map = self.mapped(self.change_from_first_node(&self.shape.basis(reference), self.positions));
            let step = map.reference_step(minus(target, map.position));
            reference = plus(reference, step);
            if length(step) < INVERSION_TOLERANCE || (self.shape.is_affine() && length(step).is_finite()) {
                return Some(reference);
            }
        }
        None
    }
}
