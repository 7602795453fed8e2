//! Quadrature rules, with the shape functions tabulated at their points.

use std::f64::consts::PI;
use std::ops::Index;

use super::{Basis, Shape};
use crate::Point;

/// The `n` points and weights of the Gauss–Legendre rule on [0, 1].
pub fn gauss_legendre(n: usize) -> Vec<(f64, f64)> {
    let legendre = |x: f64| {
        let recur =
            |(p, before): (f64, f64), k: usize| (((2 * k - 1) as f64 * x * p - (k - 1) as f64 * before) / k as f64, p);
        let (p, before) = (1..=n).fold((1.0, 0.0), recur);
        (p, n as f64 * (x * p - before) / (x * x - 1.0))
    };
    let point = |i: usize| {
        let guess = -(PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos();
        let root = (0..6).fold(guess, |x, _| x - legendre(x).0 / legendre(x).1);
        ((1.0 + root) / 2.0, 1.0 / ((1.0 - root * root) * legendre(root).1.powi(2)))
    };
    (0..n).map(point).collect()
}

/// A rule on one reference element.
#[derive(Clone, Debug)]
pub struct Rule {
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
    pub bases: Vec<Basis>,
}

impl Rule {
    fn new(shape: Shape, rule: impl IntoIterator<Item = (Point, f64)>) -> Self {
        let (points, weights): (Vec<_>, _) = rule.into_iter().unzip();
        Self { bases: points.iter().map(|point| shape.basis(*point)).collect(), points, weights }
    }

    /// `n` Gauss points a direction. A triangle is taken as a square with one side collapsed.
    fn product(shape: Shape, n: usize) -> Self {
        let line = gauss_legendre(n);
        let point = |(r, wr): (f64, f64), (s, ws): (f64, f64)| match shape.is_triangle() {
            true => ([r * (1.0 - s), s], wr * ws * (1.0 - s)),
            false => ([2.0 * r - 1.0, 2.0 * s - 1.0], 4.0 * wr * ws),
        };
        Self::new(shape, line.iter().flat_map(|&s| line.iter().map(move |&r| point(r, s))))
    }

    /// The symmetric rules of degree 2 and 4 (Strang and Fix, 1973).
    fn symmetric(shape: Shape) -> Self {
        let orbits: &[(f64, f64)] = match shape.order() {
            1 => &[(1.0 / 6.0, 1.0 / 3.0)],
            _ => &[
                (0.445_948_490_915_964_9, 0.223_381_589_678_011_47),
                (0.091_576_213_509_770_74, 0.109_951_743_655_321_87),
            ],
        };
        let orbit = |&(a, weight): &(f64, f64)| {
            [[a, a], [1.0 - 2.0 * a, a], [a, 1.0 - 2.0 * a]].map(|point| (point, weight / 2.0))
        };
        Self::new(shape, orbits.iter().flat_map(orbit))
    }
}

/// A rule for each shape.
#[derive(Clone, Debug)]
pub struct Rules([Rule; 5]);

impl Rules {
    /// The rules of the equations: `gauss` points a direction on quadrilaterals, and twice the order on triangles.
    pub fn assembly(gauss: usize) -> Self {
        Self(
            Shape::ALL
                .map(|shape| if shape.is_triangle() { Rule::symmetric(shape) } else { Rule::product(shape, gauss) }),
        )
    }

    /// `points` Gauss points a direction on every shape.
    pub fn product(points: impl Fn(Shape) -> usize) -> Self {
        Self(Shape::ALL.map(|shape| Rule::product(shape, points(shape))))
    }
}

impl Index<Shape> for Rules {
    type Output = Rule;

    fn index(&self, shape: Shape) -> &Rule {
        &self.0[shape as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gauss_legendre_is_exact_to_its_degree() {
        for n in 1..=12 {
            let integral: f64 = gauss_legendre(n).iter().map(|(x, weight)| weight * x.powi(2 * n as i32 - 1)).sum();
            assert!((integral - 0.5 / n as f64).abs() < 1e-15, "{n} points");
        }
    }

    #[test]
    fn triangle_rules_are_exact_to_their_degree() {
        let factorial = |n: i32| f64::from((1..=n).product::<i32>());
        let rules = [
            (Rule::symmetric(Shape::Triangle3), 2),
            (Rule::symmetric(Shape::Triangle6), 4),
            (Rule::product(Shape::Triangle3, 4), 6),
        ];
        for (rule, degree) in rules {
            for (i, j) in (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j))) {
                let integral: f64 =
                    rule.points.iter().zip(&rule.weights).map(|([r, s], w)| w * r.powi(i) * s.powi(j)).sum();
                assert!((integral - factorial(i) * factorial(j) / factorial(i + j + 2)).abs() < 1e-15);
            }
        }
    }
}
