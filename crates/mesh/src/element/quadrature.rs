//! Quadrature rules, with the shape functions tabulated at their points.

use std::f64::consts::PI;
use std::ops::Index;
use std::sync::OnceLock;

use super::{Basis, Shape};
use crate::Point;

/// The number of Newton steps for a root of a Legendre polynomial. From Tricomi's estimate, they reach full precision.
const NEWTON_STEPS: usize = 6;

/// A quadrature point on [0, 1], with its weight.
#[derive(Clone, Copy, Debug)]
pub struct LinePoint {
    pub t: f64,
    pub weight: f64,
}

/// The Gauss–Legendre rule of `n` points.
pub fn gauss_legendre(n: usize) -> Vec<LinePoint> {
    let mut rule = Vec::with_capacity(n);
    for i in 0..n {
        let mut root = -(PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos();
        for _ in 0..NEWTON_STEPS {
            let [value, derivative] = legendre(n, root);
            root -= value / derivative;
        }
        let [_, derivative] = legendre(n, root);
        rule.push(LinePoint { t: (1.0 + root) / 2.0, weight: 1.0 / ((1.0 - root * root) * derivative.powi(2)) });
    }
    rule
}

/// The Legendre polynomial Pₙ(x) and its derivative, by Bonnet's recurrence.
fn legendre(n: usize, x: f64) -> [f64; 2] {
    let mut value = 1.0;
    let mut previous = 0.0;
    for k in 1..=n {
        let next = ((2 * k - 1) as f64 * x * value - (k - 1) as f64 * previous) / k as f64;
        previous = value;
        value = next;
    }
    [value, n as f64 * (x * value - previous) / (x * x - 1.0)]
}

/// A quadrature rule on one reference cell, with the shape functions at its points.
#[derive(Clone, Debug, Default)]
pub struct QuadratureRule {
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
    pub bases: Vec<Basis>,
}

impl QuadratureRule {
    fn add(&mut self, shape: Shape, point: Point, weight: f64) {
        self.points.push(point);
        self.weights.push(weight);
        self.bases.push(shape.basis(point));
    }

    /// The tensor-product rule with `n` Gauss points in each direction. A simplex is treated as a square or a cube that
    /// is collapsed toward a corner.
    fn product(shape: Shape, n: usize) -> Self {
        let line = gauss_legendre(n);
        let layers = if shape.is_solid() { &line[..] } else { &[LinePoint { t: 0.0, weight: 1.0 }] };
        let mut rule = Self::default();
        for t in layers {
            for s in &line {
                for r in &line {
                    let weight = r.weight * s.weight * t.weight;
                    if shape.is_simplex() {
                        let depth = 1.0 - t.t;
                        let width = depth * (1.0 - s.t);
                        rule.add(shape, [r.t * width, s.t * depth, t.t], weight * width * depth);
                    } else {
                        let height = if shape.is_solid() { 2.0 * t.t - 1.0 } else { 0.0 };
                        rule.add(shape, [2.0 * r.t - 1.0, 2.0 * s.t - 1.0, height], shape.corners() as f64 * weight);
                    }
                }
            }
        }
        rule
    }

    fn at_centroid(simplex: Shape) -> Self {
        let mut rule = Self::default();
        rule.add(simplex, simplex.centre(), if simplex.is_solid() { 1.0 / 6.0 } else { 0.5 });
        rule
    }

    /// The symmetric triangle rules of degree 2 and 4 (Strang and Fix, 1973). Each `t` generates three points.
    fn on_triangle(shape: Shape, order: usize) -> Self {
        const DEGREE_2: &[LinePoint] = &[LinePoint { t: 1.0 / 6.0, weight: 1.0 / 3.0 }];
        const DEGREE_4: &[LinePoint] = &[
            LinePoint { t: 0.445_948_490_915_964_9, weight: 0.223_381_589_678_011_47 },
            LinePoint { t: 0.091_576_213_509_770_74, weight: 0.109_951_743_655_321_87 },
        ];
        let mut rule = Self::default();
        for &LinePoint { t, weight } in if order == 1 { DEGREE_2 } else { DEGREE_4 } {
            for point in [[t, t, 0.0], [1.0 - 2.0 * t, t, 0.0], [t, 1.0 - 2.0 * t, 0.0]] {
                rule.add(shape, point, weight / 2.0);
            }
        }
        rule
    }

    /// The symmetric tetrahedron rules of degree 2 and 5 (Walkington, 2000). Each `t` generates one point for each
    /// corner, or one for each edge.
    fn on_tetrahedron(shape: Shape, order: usize) -> Self {
        const DEGREE_2: &[LinePoint] = &[LinePoint { t: 0.138_196_601_125_010_5, weight: 1.0 / 24.0 }];
        const DEGREE_5: &[LinePoint] = &[
            LinePoint { t: 0.310_885_919_263_300_6, weight: 0.018_781_320_953_002_642 },
            LinePoint { t: 0.092_735_250_310_891_22, weight: 0.012_248_840_519_393_659 },
        ];
        const TOWARD_EDGES: LinePoint = LinePoint { t: 0.045_503_704_125_649_65, weight: 0.007_091_003_462_846_911 };
        let mut rule = Self::default();
        for &LinePoint { t, weight } in if order == 1 { DEGREE_2 } else { DEGREE_5 } {
            let u = 1.0 - 3.0 * t;
            for point in [[t, t, t], [u, t, t], [t, u, t], [t, t, u]] {
                rule.add(shape, point, weight);
            }
        }
        if order == 2 {
            let LinePoint { t, weight } = TOWARD_EDGES;
            let u = 0.5 - t;
            for point in [[u, t, t], [t, u, t], [t, t, u], [t, u, u], [u, t, u], [u, u, t]] {
                rule.add(shape, point, weight);
            }
        }
        rule
    }
}

#[derive(Clone, Copy, Debug)]
enum RuleKind {
    /// This many Gauss points in each direction.
    Product(usize),
    /// The symmetric rule on a simplex for elements of this order, or its centroid for order zero.
    Symmetric(usize),
}

/// A quadrature rule for each cell shape. A rule is tabulated when it is first used.
#[derive(Clone, Debug)]
pub struct QuadratureRules {
    kinds: [RuleKind; Shape::ALL.len()],
    tabulated: [OnceLock<QuadratureRule>; Shape::ALL.len()],
}

impl QuadratureRules {
    /// The rules for assembly: `gauss` points in each direction, or on a simplex a symmetric rule whose degree is at
    /// least twice the element order.
    pub fn assembly(gauss: usize) -> Self {
        Self::new(
            |shape| if shape.is_simplex() { RuleKind::Symmetric(shape.order()) } else { RuleKind::Product(gauss) },
        )
    }

    /// The cheapest rules in common use, which still give the full order of convergence.
    pub fn minimal() -> Self {
        Self::new(|shape| match shape {
            // A bubble function needs the full rule.
            Shape::Triangle7 | Shape::Tet15 => RuleKind::Symmetric(2),
            _ if shape.is_simplex() => RuleKind::Symmetric(shape.order() - 1),
            Shape::Quad8 | Shape::Hex20 => RuleKind::Product(2),
            _ => RuleKind::Product(shape.order() + 1),
        })
    }

    /// Tensor-product rules on every shape, with `points(shape)` Gauss points in each direction.
    pub fn tensor_product(points: impl Fn(Shape) -> usize) -> Self {
        Self::new(|shape| RuleKind::Product(points(shape)))
    }

    fn new(kind: impl Fn(Shape) -> RuleKind) -> Self {
        Self { kinds: Shape::ALL.map(kind), tabulated: Default::default() }
    }
}

impl Index<Shape> for QuadratureRules {
    type Output = QuadratureRule;

    #[inline]
    fn index(&self, shape: Shape) -> &QuadratureRule {
        self.tabulated[shape as usize].get_or_init(|| match self.kinds[shape as usize] {
            RuleKind::Product(points) => QuadratureRule::product(shape, points),
            RuleKind::Symmetric(0) => QuadratureRule::at_centroid(shape),
            RuleKind::Symmetric(order) if shape.is_solid() => QuadratureRule::on_tetrahedron(shape, order),
            RuleKind::Symmetric(order) => QuadratureRule::on_triangle(shape, order),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gauss_legendre_is_exact_to_its_degree() {
        for n in 1..=12 {
            let integral: f64 =
                gauss_legendre(n).iter().map(|point| point.weight * point.t.powi(2 * n as i32 - 1)).sum();
            assert!((integral - 0.5 / n as f64).abs() < 1e-15, "{n} points");
        }
    }

    #[test]
    fn rules_on_a_simplex_are_exact_to_their_degree() {
        let factorial = |n: i32| f64::from((1..=n).product::<i32>());
        let rules = [
            (QuadratureRule::at_centroid(Shape::Triangle3), 2, 1),
            (QuadratureRule::at_centroid(Shape::Tet4), 3, 1),
            (QuadratureRule::on_triangle(Shape::Triangle3, 1), 2, 2),
            (QuadratureRule::on_triangle(Shape::Triangle6, 2), 2, 4),
            (QuadratureRule::product(Shape::Triangle3, 4), 2, 6),
            (QuadratureRule::on_tetrahedron(Shape::Tet4, 1), 3, 2),
            (QuadratureRule::on_tetrahedron(Shape::Tet10, 2), 3, 5),
            (QuadratureRule::product(Shape::Tet4, 4), 3, 5),
        ];
        for (rule, dimension, degree) in rules {
            for (i, j) in (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j))) {
                for k in 0..=(degree - i - j) * (dimension - 2) {
                    let term = |([r, s, t], w): (&Point, &f64)| w * r.powi(i) * s.powi(j) * t.powi(k);
                    let integral: f64 = rule.points.iter().zip(&rule.weights).map(term).sum();
                    let exact = factorial(i) * factorial(j) * factorial(k) / factorial(i + j + k + dimension);
                    assert!((integral - exact).abs() < 1e-15);
                }
            }
        }
    }
}
