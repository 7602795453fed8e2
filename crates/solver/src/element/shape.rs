//! Lagrange and serendipity shape functions.
//!
//! Nodes are in Gmsh's order: the corners anticlockwise, then the middle of each edge, then the centre.

use crate::Point;

pub const MAX_NODES: usize = 9;

const TRIANGLE: [Point; 6] = [[0., 0.], [1., 0.], [0., 1.], [0.5, 0.], [0.5, 0.5], [0., 0.5]];
const SQUARE: [Point; 9] =
    [[-1., -1.], [1., -1.], [1., 1.], [-1., 1.], [0., -1.], [1., 0.], [0., 1.], [-1., 0.], [0., 0.]];

/// A kind of cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Triangle3,
    Triangle6,
    Quad4,
    Quad8,
    Quad9,
}

/// The shape functions and their gradients at one point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Basis {
    pub values: [f64; MAX_NODES],
    pub gradients: [Point; MAX_NODES],
}

impl Shape {
    pub const ALL: [Self; 5] = [Self::Triangle3, Self::Triangle6, Self::Quad4, Self::Quad8, Self::Quad9];

    #[inline(always)]
    pub fn nodes(self) -> usize {
        [3, 6, 4, 8, 9][self as usize]
    }

    #[inline(always)]
    pub fn corners(self) -> usize {
        [3, 3, 4, 4, 4][self as usize]
    }

    pub fn is_triangle(self) -> bool {
        self.corners() == 3
    }

    /// The degree of the polynomials that it holds.
    pub fn order(self) -> usize {
        if self.nodes() == self.corners() { 1 } else { 2 }
    }

    /// The shape with the corners alone.
    pub fn linear(self) -> Self {
        if self.is_triangle() { Self::Triangle3 } else { Self::Quad4 }
    }

    /// The Lagrange shape of degree two.
    pub fn quadratic(self) -> Self {
        if self.is_triangle() { Self::Triangle6 } else { Self::Quad9 }
    }

    pub fn reference_nodes(self) -> &'static [Point] {
        if self.is_triangle() { &TRIANGLE[..self.nodes()] } else { &SQUARE[..self.nodes()] }
    }

    pub fn centre(self) -> Point {
        if self.is_triangle() { [1.0 / 3.0; 2] } else { [0.0; 2] }
    }

    /// The corners at which an edge begins and ends.
    #[inline(always)]
    pub fn edge_ends(self, edge: usize) -> [usize; 2] {
        [edge, if edge + 1 == self.corners() { 0 } else { edge + 1 }]
    }

    /// The nodes on an edge, from its beginning to its end.
    pub fn edge_nodes(self, edge: usize) -> impl DoubleEndedIterator<Item = usize> {
        let [first, last] = self.edge_ends(edge);
        [Some(first), (self.order() == 2).then_some(self.corners() + edge), Some(last)].into_iter().flatten()
    }

    /// How far outside an edge a reference point lies, as a share of the cell. It is negative inside.
    pub fn beyond(self, edge: usize, [r, s]: Point) -> f64 {
        if self.is_triangle() { [-s, r + s - 1.0, -r][edge] } else { ([-s, r, s, -r][edge] - 1.0) / 2.0 }
    }

    pub fn basis(self, [r, s]: Point) -> Basis {
        let mut basis = Basis::default();
        for (a, &[ra, sa]) in self.reference_nodes().iter().enumerate() {
            (basis.values[a], basis.gradients[a]) = match self {
                Self::Triangle3 => barycentric(a, [r, s]),
                Self::Triangle6 if a < 3 => {
                    let (l, dl) = barycentric(a, [r, s]);
                    (l * (2.0 * l - 1.0), dl.map(|dl| (4.0 * l - 1.0) * dl))
                }
                Self::Triangle6 => {
                    let [(l, dl), (m, dm)] = self.edge_ends(a - 3).map(|corner| barycentric(corner, [r, s]));
                    (4.0 * l * m, [0, 1].map(|i| 4.0 * (dl[i] * m + l * dm[i])))
                }
                Self::Quad4 => product(linear(ra, r), linear(sa, s)),
                Self::Quad9 => product(quadratic(ra, r), quadratic(sa, s)),
                Self::Quad8 => {
                    // The nine-node functions, with the centre's value tied to the other eight.
                    let share = if a < 4 { -0.25 } else { 0.5 };
                    let (n, dn) = product(quadratic(ra, r), quadratic(sa, s));
                    let (bubble, slope) = product(quadratic(0.0, r), quadratic(0.0, s));
                    (n + share * bubble, [0, 1].map(|i| dn[i] + share * slope[i]))
                }
            };
        }
        basis
    }
}

fn barycentric(corner: usize, [r, s]: Point) -> (f64, Point) {
    [(1.0 - r - s, [-1.0, -1.0]), (r, [1.0, 0.0]), (s, [0.0, 1.0])][corner]
}

/// The value and slope at `t` of the line that is 1 at `node` and 0 at the other end of [−1, 1].
fn linear(node: f64, t: f64) -> (f64, f64) {
    ((1.0 + node * t) / 2.0, node / 2.0)
}

/// The same for the parabola that is 1 at `node` and 0 at the other two of −1, 0 and 1.
fn quadratic(node: f64, t: f64) -> (f64, f64) {
    if node == 0.0 { (1.0 - t * t, -2.0 * t) } else { (t * (t + node) / 2.0, t + node / 2.0) }
}

fn product((f, df): (f64, f64), (g, dg): (f64, f64)) -> (f64, Point) {
    (f * g, [df * g, f * dg])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_function_is_one_at_its_own_node_and_zero_at_the_rest() {
        for shape in Shape::ALL {
            for (a, node) in shape.reference_nodes().iter().enumerate() {
                let expected: [f64; MAX_NODES] = std::array::from_fn(|b| f64::from(a == b));
                assert_eq!(shape.basis(*node).values, expected, "{shape:?}");
            }
        }
    }

    #[test]
    fn gradients_match_central_differences() {
        let ([r, s], h) = ([0.21, 0.37], 1e-3);
        for shape in Shape::ALL {
            for (axis, [dr, ds]) in [[h, 0.0], [0.0, h]].into_iter().enumerate() {
                let (ahead, behind) = (shape.basis([r + dr, s + ds]), shape.basis([r - dr, s - ds]));
                for a in 0..shape.nodes() {
                    let difference = (ahead.values[a] - behind.values[a]) / (2.0 * h);
                    assert!((shape.basis([r, s]).gradients[a][axis] - difference).abs() < 1e-11, "{shape:?}");
                }
            }
        }
    }
}
