//! The mixed formulation, which does not lock.
//!
//! Beside the displacement it has two fields: the dilatation θ̄ and the pressure p̄. Both are polynomials of their own in
//! each cell, so they condense there. With Π the projection onto those polynomials, and I the identity of the plane,
//!
//! ```text
//! θ̄ = Π div u,      ε̄ = ε + (θ̄ − div u) I/2,      p̄ = Π (T11 + T22)/2,      ∫ T(ε̄(u)) : ε̄(v) dx = load
//! ```
//!
//! (Simo, Taylor and Pister, 1985). The law sees only ε̄, so any law will do, and ε33 stays what it was. In a body
//! of revolution div u takes in the hoop strain. In a solid, I has three dimensions, and a third stands for each half.

use tipfield_formula::Lanes;
use tipfield_mesh::Shape;
use tipfield_mesh::element::QuadratureRule;

use super::GaussPoints;
use crate::quadrature::LinearFit;

/// Which fields are solved for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// The displacement alone. It locks if the solid is nearly incompressible.
    #[default]
    Displacement,
    /// The dilatation and the pressure too, which are constant in linear cells and linear in quadratic ones. A quadratic
    /// cell gains a node at its centre, and in a solid on each face, if it has none. Linear triangles and tetrahedra are
    /// refused.
    Mixed,
}

impl Formulation {
    /// How many coordinates the dilatation varies with in a cell, if it is a field of its own there.
    ///
    /// These are the stable pairs. Shapes with no centre occur only on multigrid's coarser meshes.
    pub fn axes_of_dilatation(self, shape: Shape) -> Option<usize> {
        match (self, shape) {
            (Self::Displacement, _) | (_, Shape::Triangle3 | Shape::Tet4) => None,
            (_, Shape::Quad4 | Shape::Triangle6 | Shape::Hex8 | Shape::Tet10 | Shape::Hex20) => Some(0),
            _ => Some(shape.dimension()),
        }
    }
}

/// Sets (Πbₐ − bₐ)/D at each point, where div u = Σ uₐ·bₐ, for cells whose nodes lie at `x`.
#[inline(never)]
pub(super) fn set_corrections<const D: usize, const C: usize>(
    x: &[[Lanes; D]],
    rule: &QuadratureRule,
    axes: usize,
    points: &mut GaussPoints<C>,
) {
    let mut positions = vec![[Lanes::ZERO; 3]; rule.bases.len()];
    for (position, basis) in positions.iter_mut().zip(&rule.bases) {
        for (node, value) in x.iter().zip(&basis.values) {
            for i in 0..D {
                position[i] += node[i] * *value;
            }
        }
    }
    let fit = LinearFit::new(&positions, &points.measures, axes);
    points.corrections.resize(positions.len(), Default::default());
    for a in 0..x.len() {
        for i in 0..D {
            let divergence = |q: usize| match points.hoops.get(q) {
                Some(hoops) if i == 0 => points.gradients[q][a][i] + hoops[a],
                _ => points.gradients[q][a][i],
            };
            let projected = fit.coefficients(&positions, &points.measures, divergence);
            for (q, at) in positions.iter().enumerate() {
                points.corrections[q][a][i] = 1.0 / D as f64 * (fit.value(&projected, *at) - divergence(q));
            }
        }
    }
}
