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
//! of revolution div u takes in the hoop strain.

use tipfield_formula::Lanes;

use super::GaussPoints;
use crate::element::{Fit, Rule, Shape};

/// Which fields are solved for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// The displacement alone. It locks if the solid is nearly incompressible.
    #[default]
    Displacement,
    /// The dilatation and the pressure too, which are constant in linear quadrilaterals and linear in quadratic cells.
    /// A quadratic cell gains a node at its centre if it has none. Linear triangles are refused.
    Mixed,
}

impl Formulation {
    /// Whether the dilatation in a cell is linear, if it is a field of its own there.
    ///
    /// These are the stable pairs. Shapes with no centre occur only on multigrid's coarser meshes.
    pub(crate) fn has_linear_dilatation(self, shape: Shape) -> Option<bool> {
        match (self, shape) {
            (Self::Displacement, _) | (_, Shape::Triangle3) => None,
            (_, Shape::Quad4 | Shape::Triangle6) => Some(false),
            (_, Shape::Triangle7 | Shape::Quad8 | Shape::Quad9) => Some(true),
        }
    }
}

/// Sets (Πbₐ − bₐ)/2 at each point, where div u = Σ uₐ·bₐ, for cells whose nodes lie at `x`.
#[inline(never)]
pub(super) fn set_corrections<const C: usize>(
    x: &[[Lanes; 2]],
    rule: &Rule,
    is_linear: bool,
    points: &mut GaussPoints<2, C>,
) {
    let mut positions = vec![[Lanes::ZERO; 2]; rule.bases.len()];
    for (position, basis) in positions.iter_mut().zip(&rule.bases) {
        for (node, value) in x.iter().zip(basis.values) {
            *position = [position[0] + node[0] * value, position[1] + node[1] * value];
        }
    }
    let fit = Fit::new(&positions, &points.measures, is_linear);
    points.corrections.resize(positions.len(), Default::default());
    for a in 0..x.len() {
        for i in 0..2 {
            let divergence = |q: usize| match points.hoops.get(q) {
                Some(hoops) if i == 0 => points.gradients[q][a][i] + hoops[a],
                _ => points.gradients[q][a][i],
            };
            let projected = fit.coefficients(&positions, &points.measures, divergence);
            for (q, at) in positions.iter().enumerate() {
                points.corrections[q][a][i] = 0.5 * (fit.value(&projected, *at) - divergence(q));
            }
        }
    }
}
