//! The linear systems of a solid that is coupled to scalar fields:
//!
//! ```text
//! ⎡ A    B ⎤ ⎡ u ⎤   ⎡ f ⎤
//! ⎣ WC  WD ⎦ ⎣ p ⎦ = ⎣ g ⎦
//! ```
//!
//! A is the matrix of the solid, with its constraints. The diagonal matrix W gives the rows of the fields the units of a
//! force, so that one norm measures the whole residual.

mod rectangular;
mod solver;
mod unknown_map;

use std::borrow::Cow;

pub use rectangular::RectangularMatrix;
pub use solver::CoupledSolver;
pub use unknown_map::UnknownMap;

use crate::{Matrix, Operator, vector};

/// The Jacobian of a solid with `N` unknowns at a node, and of the fields that are coupled to it.
pub struct CoupledMatrix<'a, const N: usize> {
    pub map: UnknownMap<N>,
    pub solid: Matrix<N>,
    pub fields: Vec<FieldBlocks<'a, N>>,
}

/// The blocks that belong to one field. They are stored without constraints, and without the factors of W.
pub struct FieldBlocks<'a, const N: usize> {
    /// The block of B: the forces on the solid.
    pub forces: RectangularMatrix<'a, N, 1>,
    /// The block of C.
    pub by_displacement: RectangularMatrix<'a, 1, N>,
    /// The blocks of D, one for each field.
    pub by_fields: Vec<RectangularMatrix<'a, 1, 1>>,
    /// An approximation of the field's block of the Schur complement D − C A⁻¹ B, with the field's Dirichlet rows.
    pub schur_complement: Matrix<1>,
    /// The diagonal of W.
    pub row_scales: Vec<f64>,
}

impl<const N: usize> CoupledMatrix<'_, N> {
    /// Adds `factor` times B p to the rows of the solid, except those with a Dirichlet condition. `x` has all unknowns.
    fn add_forces(&self, factor: f64, x: &[[f64; N]], forces: &mut [[f64; N]]) {
        let dirichlet_dofs = &self.solid.dirichlet_dofs;
        let kept = Vec::from_iter(dirichlet_dofs.iter().map(|dof| forces[dof.node][dof.axis]));
        for (field, blocks) in self.fields.iter().enumerate() {
            let force =
                |node: usize| blocks.forces.row_times(node, self.map.field(x, field)).map(|force| factor * force);
            vector::update(&mut forces[..self.solid.nodes()], |node, sum| crate::block::plus(sum, force(node)));
            for term in &self.solid.affine_constraints.0 {
                forces[term.master.node][term.master.axis] +=
                    term.weight * force(term.dependent.node)[term.dependent.axis];
            }
        }
        for (dof, value) in dirichlet_dofs.iter().zip(kept) {
            forces[dof.node][dof.axis] = value;
        }
    }

    /// One row of D p, summed over the first `count` fields.
    #[inline(always)]
    fn by_fields(&self, field: usize, row: usize, count: usize, x: &[[f64; N]]) -> f64 {
        let blocks = self.fields[field].by_fields[..count].iter().enumerate();
        blocks.map(|(by, block)| block.row_times(row, self.map.field(x, by))[0]).sum()
    }
}

impl<const N: usize> Operator<N> for CoupledMatrix<'_, N> {
    fn nodes(&self) -> usize {
        self.solid.nodes()
    }

    fn diagonal_entries(&self, node: usize) -> [f64; N] {
        self.solid.diagonal_entries(node)
    }

    fn is_approximate(&self) -> bool {
        self.solid.is_approximate()
    }

    #[inline(never)]
    fn apply(&self, x: &[[f64; N]], y: &mut [[f64; N]]) {
        let solid_rows = self.map.solid_rows;
        self.solid.apply(&x[..solid_rows], &mut y[..solid_rows]);
        self.add_forces(1.0, x, y);
        let mut u = Cow::Borrowed(&x[..self.solid.nodes()]);
        if !self.solid.affine_constraints.is_empty() {
            self.solid.affine_constraints.distribute(u.to_mut());
        }
        self.map.clear_padding(y);
        for (field, blocks) in self.fields.iter().enumerate() {
            let rows = self.map.field_mut(y, field);
            vector::update(rows, |row, _| {
                let [by_displacement] = blocks.by_displacement.row_times(row, &u);
                [blocks.row_scales[row] * (by_displacement + self.by_fields(field, row, self.fields.len(), x))]
            });
            for dof in &blocks.schur_complement.dirichlet_dofs {
                rows[dof.node] = self.map.field(x, field)[dof.node];
            }
        }
    }
}
