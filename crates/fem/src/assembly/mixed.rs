//! The mixed (B-bar) formulation, which avoids volumetric locking.
//!
//! In addition to the displacement it has two fields: the dilatation θ̄ and the pressure p̄. Both are polynomials in
//! each cell, and are discontinuous between cells, so static condensation eliminates them. With Π the L² projection
//! onto those polynomials, and I the identity tensor of the plane,
//!
//! ```text
//! θ̄ = Π div u,      ε̄ = ε + (θ̄ − div u) I/2,      p̄ = Π (T11 + T22)/2,      ∫ T(ε̄(u)) : ε̄(v) dx = load
//! ```
//!
//! (Simo, Taylor and Pister, 1985). The constitutive law receives only ε̄, so the formulation works with any law, and
//! ε33 is unchanged. In an axisymmetric body, div u includes the hoop strain. In a solid, I is the three-dimensional
//! identity, and each factor 1/2 becomes 1/3.

use tipfield_formula::Lanes;
use tipfield_mesh::Shape;
use tipfield_mesh::element::QuadratureRule;

use super::GaussPoints;
use crate::quadrature::LinearFit;

/// The finite-element formulation, which determines the fields that are solved for.
///
/// Use [`Formulation::Mixed`] for a nearly incompressible material, such as one with a Poisson's ratio near ½ or with
/// large plastic flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// The standard formulation, in which the displacement is the only field. This is the default.
    ///
    /// If the material is nearly incompressible, the elements are too stiff and their pressure oscillates (volumetric
    /// locking).
    #[default]
    Displacement,
    /// The three-field formulation of Simo, Taylor and Pister (1985), which avoids volumetric locking. It works with
    /// any constitutive law.
    ///
    /// The dilatation and the pressure are independent fields. They are constant in a linear cell (Q1/P0), and linear
    /// in a quadratic cell (Q2/P1, or P2 with bubbles/P1). Static condensation eliminates them in each cell, so the
    /// global unknowns are still the displacements.
    ///
    /// A quadratic cell gains a node at its centre if it has none. In a solid it also gains a node at the centre of
    /// each face. Linear triangles and linear tetrahedra are rejected, and so is a quadrature rule with one Gauss
    /// point.
    Mixed,
}

/// The number of coordinates on which the dilatation depends in a cell of this shape: 0 if it is constant, and the
/// dimension of the cell if it is linear. Returns `None` if the dilatation is not an independent field.
///
/// The degrees are those of the standard mixed elements. With [`Formulation::Mixed`], linear simplices and
/// quadratic shapes without a centre node occur only on the coarser meshes of multigrid.
pub fn axes_of_dilatation(formulation: Formulation, shape: Shape) -> Option<usize> {
    match (formulation, shape) {
        (Formulation::Displacement, _) | (_, Shape::Triangle3 | Shape::Tet4) => None,
        (_, Shape::Quad4 | Shape::Triangle6 | Shape::Hex8 | Shape::Tet10 | Shape::Hex20) => Some(0),
        _ => Some(shape.dimension()),
    }
}

/// Sets the B-bar corrections cₐ = (Πbₐ − bₐ)/D at each Gauss point, where div u = Σ uₐ·bₐ. The nodes of the cells lie
/// at `x`.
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
    let fit = LinearFit::new(&positions, &points.dx, axes);
    points.bbar_corrections.resize(positions.len(), Default::default());
    for a in 0..x.len() {
        for i in 0..D {
            let divergence = |q: usize| match points.hoop_factors.get(q) {
                Some(hoops) if i == 0 => points.gradients[q][a][i] + hoops[a],
                _ => points.gradients[q][a][i],
            };
            let projected = fit.coefficients(&positions, &points.dx, divergence);
            for (q, at) in positions.iter().enumerate() {
                points.bbar_corrections[q][a][i] = 1.0 / D as f64 * (fit.value(&projected, *at) - divergence(q));
            }
        }
    }
}
