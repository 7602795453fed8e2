//! The values that an integral over a cell needs at each quadrature point: Nₐ, ∇Nₐ and the volume element dx.
//!
//! The element kernels compute the same values for a batch of cells at once, in `GaussPoints`.

use std::f64::consts::TAU;

use tipfield_mesh::element::{Basis, MappedPoint, QuadratureRule, QuadratureRules};
use tipfield_mesh::geometry::Vector;
use tipfield_mesh::{Element, Mesh, Point};

/// The coordinate system of a mesh, which determines the volume element of its integrals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coordinates {
    /// The volume of a solid, or of a plane body of unit thickness.
    Cartesian,
    /// The volume that a plane mesh sweeps out when it is revolved about the y axis.
    Axisymmetric,
}

impl Coordinates {
    /// The length of the body out of the plane of its mesh, at a point.
    #[inline(always)]
    pub fn thickness(self, [x, _, _]: Point) -> f64 {
        match self {
            Self::Cartesian => 1.0,
            Self::Axisymmetric => TAU * x,
        }
    }
}

/// A quadrature rule on one cell of a mesh.
#[derive(Clone, Copy)]
pub struct CellValues<'a> {
    pub element: Element<'a>,
    rule: &'a QuadratureRule,
    coordinates: Coordinates,
}

/// A quadrature point of a cell.
#[derive(Clone, Copy)]
pub struct QuadraturePoint<'a> {
    pub reference: Point,
    pub basis: &'a Basis,
    pub map: MappedPoint,
    /// The volume element of the point (JxW): its weight, times the Jacobian determinant, times the thickness.
    pub dx: f64,
}

impl<'a> CellValues<'a> {
    #[inline(always)]
    pub fn new(mesh: &'a Mesh, cell: usize, rules: &'a QuadratureRules, coordinates: Coordinates) -> Self {
        let element = mesh.element(cell);
        Self { element, rule: &rules[element.shape], coordinates }
    }

    #[inline(always)]
    pub fn points(self) -> impl ExactSizeIterator<Item = QuadraturePoint<'a>> {
        (0..self.rule.weights.len()).map(move |q| {
            let basis = &self.rule.bases[q];
            let map = self.element.map(basis);
            let dx = self.rule.weights[q] * map.determinant * self.coordinates.thickness(map.position);
            QuadraturePoint { reference: self.rule.points[q], basis, map, dx }
        })
    }
}

impl QuadraturePoint<'_> {
    /// ∇Nₐ, the gradient of the shape function of the cell's node `a`.
    #[inline(always)]
    pub fn shape_gradient(&self, a: usize) -> Vector {
        self.map.gradient(self.basis.gradients[a])
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use tipfield_mesh::Block;

    use super::*;

    #[test]
    fn the_volume_elements_add_up_to_the_volume_of_a_plate_and_of_a_cylinder() {
        let mesh = Block::new([2.0, 3.0], [4, 3]).distorted(0.2).mesh().unwrap();
        let rules = QuadratureRules::assembly(2);
        for (coordinates, volume) in [(Coordinates::Cartesian, 6.0), (Coordinates::Axisymmetric, 12.0 * PI)] {
            let cells = (0..mesh.cells().len()).map(|cell| CellValues::new(&mesh, cell, &rules, coordinates));
            let sum: f64 = cells.flat_map(CellValues::points).map(|point| point.dx).sum();
            assert!((sum / volume - 1.0).abs() < 1e-14);
        }
    }
}
