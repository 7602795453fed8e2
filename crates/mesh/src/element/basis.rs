//! Lagrange and serendipity shape functions.

use super::{MAX_NODES, Shape};
use crate::geometry::{AXES, Point, Vector, plus_scaled, scaled};

/// The shape functions and their gradients at one point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Basis {
    pub values: [f64; MAX_NODES],
    pub gradients: [Vector; MAX_NODES],
}

impl Shape {
    pub fn basis(self, reference: Point) -> Basis {
        let mut basis = Basis::default();
        for a in 0..self.nodes() {
            let ValueAndGradient { value, gradient } = self.function(a, reference);
            basis.values[a] = value;
            basis.gradients[a] = gradient;
        }
        basis
    }

    /// The value of the shape function of node `a` at a reference point.
    #[inline]
    pub fn value(self, a: usize, reference: Point) -> f64 {
        self.function(a, reference).value
    }

    /// The shape function of node `a`.
    #[inline(always)]
    fn function(self, a: usize, at: Point) -> ValueAndGradient {
        let full = self.with_interior_nodes();
        let mut function = self.lagrange_or_bubble(a, at);
        if matches!(self, Self::Triangle7 | Self::Tet15 | Self::Quad8 | Self::Hex20) {
            for interior in (self.corners() + self.edges()).max(a + 1)..full.nodes() {
                if self.corners_of_node(a).iter().all(|corner| self.corners_of_node(interior).contains(corner)) {
                    function = function.plus(self.interior_weight(a, interior), full.interior_function(interior, at));
                }
            }
        }
        function
    }

    /// The shape function of an interior node, which is a node at the centre of a face or of the cell.
    fn interior_function(self, interior: usize, at: Point) -> ValueAndGradient {
        self.function(interior, at)
    }

    /// The weight with which the function of an interior node is added to the function of node `a`. Node `a` lies on
    /// the boundary of the face or cell that contains the interior node.
    ///
    /// A serendipity element constrains the value at the interior node to a combination of the other nodal values. On a
    /// simplex, the bubble cancels the value that the function of `a` has at the interior node.
    fn interior_weight(self, a: usize, interior: usize) -> f64 {
        match self.corners_of_node(a).len() {
            _ if self.is_simplex() => -self.lagrange_or_bubble(a, self.reference_nodes()[interior]).value,
            1 => -0.25,
            _ => 2.0 / self.corners_of_node(interior).len() as f64,
        }
    }

    /// The Lagrange polynomial of node `a`, or a bubble function that is 1 at that node.
    #[inline(always)]
    fn lagrange_or_bubble(self, a: usize, at: Point) -> ValueAndGradient {
        if !self.is_simplex() {
            let node = self.reference_nodes()[a];
            let along = |axis: usize| {
                let [value, derivative] =
                    if self.order() == 1 { linear(node[axis], at[axis]) } else { quadratic(node[axis], at[axis]) };
                ValueAndGradient { value, gradient: scaled(derivative, AXES[axis]) }
            };
            let in_plane = along(0).times(along(1));
            return if self.is_solid() { in_plane.times(along(2)) } else { in_plane };
        }
        match *self.corners_of_node(a) {
            [corner] if self.order() == 1 => self.barycentric(corner, at),
            [corner] => {
                let ValueAndGradient { value: l, gradient } = self.barycentric(corner, at);
                ValueAndGradient { value: l * (2.0 * l - 1.0), gradient: scaled(4.0 * l - 1.0, gradient) }
            }
            ref corners => {
                let peak =
                    ValueAndGradient { value: corners.len().pow(corners.len() as u32) as f64, gradient: [0.0; 3] };
                corners.iter().fold(peak, |product, &corner| product.times(self.barycentric(corner, at)))
            }
        }
    }

    #[inline(always)]
    fn barycentric(self, corner: usize, at @ [r, s, t]: Point) -> ValueAndGradient {
        match corner {
            0 if self.is_solid() => ValueAndGradient { value: 1.0 - r - s - t, gradient: [-1.0; 3] },
            0 => ValueAndGradient { value: 1.0 - r - s, gradient: [-1.0, -1.0, 0.0] },
            _ => ValueAndGradient { value: at[corner - 1], gradient: AXES[corner - 1] },
        }
    }
}

/// The value and the gradient of a function of the reference coordinates, at one point.
#[derive(Clone, Copy)]
struct ValueAndGradient {
    value: f64,
    gradient: Vector,
}

impl ValueAndGradient {
    #[inline(always)]
    fn plus(self, weight: f64, other: Self) -> Self {
        Self { value: self.value + weight * other.value, gradient: plus_scaled(self.gradient, weight, other.gradient) }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let gradient = plus_scaled(scaled(other.value, self.gradient), self.value, other.gradient);
        Self { value: self.value * other.value, gradient }
    }
}

/// The value and derivative at `t` of the linear function that is 1 at `node` and 0 at the other end of [−1, 1].
#[inline(always)]
fn linear(node: f64, t: f64) -> [f64; 2] {
    [(1.0 + node * t) / 2.0, node / 2.0]
}

/// The value and derivative at `t` of the quadratic function that is 1 at `node` and 0 at the other two of −1, 0 and 1.
#[inline(always)]
fn quadratic(node: f64, t: f64) -> [f64; 2] {
    if node == 0.0 { [1.0 - t * t, -2.0 * t] } else { [t * (t + node) / 2.0, t + node / 2.0] }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE_POINT: Point = [0.21, 0.37, 0.13];

    #[test]
    fn each_function_is_one_at_its_own_node_and_zero_at_the_others() {
        for shape in Shape::ALL {
            for (a, node) in shape.reference_nodes().iter().enumerate() {
                for (b, value) in shape.basis(*node).values.into_iter().enumerate() {
                    // The coordinates 1/3 of a triangle's centre are rounded. A tetrahedron's bubbles amplify that
                    // error.
                    let roundings = if shape == Shape::Tet15 { 16.0 } else { 4.0 };
                    assert!((value - f64::from(a == b)).abs() <= roundings * f64::EPSILON, "{shape:?}: {value}");
                }
            }
        }
    }

    #[test]
    fn each_shape_reproduces_the_polynomials_of_its_order() {
        for shape in Shape::ALL {
            let t = if shape.is_solid() { 5.0 } else { 0.0 };
            let polynomial = |at: Point| (1.0 + 2.0 * at[0] - 3.0 * at[1] + t * at[2]).powi(shape.order() as i32);
            let nodal = shape.reference_nodes().iter().zip(shape.basis(SAMPLE_POINT).values);
            let found: f64 = nodal.map(|(node, weight)| weight * polynomial(*node)).sum();
            assert!((found - polynomial(SAMPLE_POINT)).abs() < 1e-13, "{shape:?}");
        }
    }

    #[test]
    fn gradients_match_central_differences() {
        let h = 1e-3;
        for shape in Shape::ALL {
            for (axis, direction) in AXES.into_iter().enumerate() {
                let [ahead, behind] = [h, -h].map(|step| shape.basis(plus_scaled(SAMPLE_POINT, step, direction)));
                for a in 0..shape.nodes() {
                    let difference = (ahead.values[a] - behind.values[a]) / (2.0 * h);
                    assert!((shape.basis(SAMPLE_POINT).gradients[a][axis] - difference).abs() < 1e-11, "{shape:?}");
                }
            }
        }
    }
}
