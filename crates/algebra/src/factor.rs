//! Sparse factorisations, by faer.

use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::cholesky::{LltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};

use crate::{Dof, Matrix, Pair, cached};

/// The ordering and the structure of a Cholesky factor, which all matrices of one pattern share.
pub(crate) type CholeskyPlan = Arc<SymbolicCholesky<usize>>;

/// A matrix could not be factored, or its equations have no finite solution.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the tangent is singular")]
pub struct Singular;

/// A factored matrix, whose fixed and pinned unknowns are held at zero.
pub struct Factor {
    held: Vec<Dof>,
    kind: Kind,
}

enum Kind {
    Cholesky { plan: CholeskyPlan, values: Vec<f64>, scratch: MemBuffer },
    Lu(Box<Lu<usize, f64>>),
}

impl Factor {
    /// Factors the symmetric part of `matrix`, which must be positive definite.
    pub fn cholesky(matrix: &Matrix) -> Result<Self, Singular> {
        let (upper, held) = scalar_form(matrix, Part::SymmetricUpper);
        let analyse =
            || factorize_symbolic_cholesky(upper.symbolic(), Side::Upper, SymmetricOrdering::Amd, Default::default());
        let plan = cached(&matrix.pattern.cholesky, || analyse().ok().map(Arc::new)).clone().ok_or(Singular)?;
        let mut values = vec![0.0; plan.len_val()];
        let mut scratch = MemBuffer::new(plan.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()));
        let stack = MemStack::new(&mut scratch);
        plan.factorize_numeric_llt(
            &mut values,
            upper.as_ref(),
            Side::Upper,
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        )
        .map_err(|_| Singular)?;
        let scratch = MemBuffer::new(plan.solve_in_place_scratch::<f64>(1, Par::Seq));
        Ok(Self { held, kind: Kind::Cholesky { plan, values, scratch } })
    }

    /// Factors `matrix` itself, with partial pivoting.
    pub fn lu(matrix: &Matrix) -> Result<Self, Singular> {
        let (whole, held) = scalar_form(matrix, Part::Whole);
        Ok(Self { held, kind: Kind::Lu(Box::new(whole.sp_lu().map_err(|_| Singular)?)) })
    }

    pub fn solve(&mut self, b: &[Pair], x: &mut [Pair]) {
        x.copy_from_slice(b);
        Dof::zero(&self.held, x);
        let column = MatMut::from_column_major_slice_mut(x.as_flattened_mut(), 2 * b.len(), 1);
        match &mut self.kind {
            Kind::Cholesky { plan, values, scratch } => {
                LltRef::new(plan, values).solve_in_place_with_conj(Conj::No, column, Par::Seq, MemStack::new(scratch));
            }
            Kind::Lu(lu) => lu.solve_in_place(column),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Whole,
    /// The upper triangle of (A + Aᵀ)/2.
    SymmetricUpper,
}

/// The matrix in faer's form, with the rows and columns of the identity at the held unknowns, and those unknowns.
fn scalar_form(matrix: &Matrix, part: Part) -> (SparseColMat<usize, f64>, Vec<Dof>) {
    let (size, held) = (2 * matrix.nodes(), [matrix.fixed.as_slice(), &matrix.pinned].concat());
    let mut is_held = vec![false; size];
    held.iter().for_each(|dof| is_held[2 * dof.node + dof.axis] = true);
    // Columns are visited in order, so each row's next unread block is the mirror of the one at hand.
    let mut mirror: Vec<usize> = (0..matrix.nodes()).map(|node| matrix.pattern.columns.start(node)).collect();
    let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
    for node in 0..matrix.nodes() {
        for j in 0..2 {
            for (other, transposed) in matrix.row(node) {
                let block = &matrix.blocks[mirror[other]];
                mirror[other] += j;
                for i in 0..2 {
                    let (row, column) = (2 * other + i, 2 * node + j);
                    let value = match part {
                        Part::SymmetricUpper if row > column => continue,
                        _ if is_held[row] || is_held[column] => f64::from(row == column),
                        Part::SymmetricUpper => (block[j][i] + transposed[i][j]) / 2.0,
                        Part::Whole => block[j][i],
                    };
                    rows.push(row);
                    values.push(value);
                }
            }
            starts.push(rows.len());
        }
    }
    (SparseColMat::new(SymbolicSparseColMat::new_checked(size, size, starts, None, rows), values), held)
}
