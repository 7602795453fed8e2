//! Sparse factorisations, by faer. They run on one thread, since faer's last digits depend on how many it has.

use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::cholesky::{LltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::{SparseColMat, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};
use tipfield_memory::is_available;

use crate::{Dof, Matrix, Preconditioner};

/// Bytes for each entry of a matrix while its factor is planned.
const PLANNING: f64 = 30.0;
/// The memory that each factorisation takes, in times that of the values in Cholesky's factor.
const CHOLESKY_ROOM: f64 = 1.3;
const LU_ROOM: f64 = 10.0;
/// A matrix with fewer entries has small factors, whatever their fill.
const FEW_ENTRIES: usize = 500_000;

/// The ordering and the structure of a Cholesky factor, which all matrices of one pattern share.
pub(crate) type CholeskyPlan = Arc<SymbolicCholesky<usize>>;

/// Why a linear system was not solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinearError {
    /// The matrix could not be factored, or its equations have no finite solution.
    #[error("the tangent is singular")]
    Singular,
    /// This says nothing of the matrix: it may well be factored on another machine.
    #[error("there is not enough memory to factor the tangent")]
    OutOfMemory,
}

/// A factored matrix, whose fixed and pinned unknowns are held at zero.
pub struct Factor<const N: usize> {
    held: Vec<Dof>,
    kind: Kind,
    scratch: MemBuffer,
}

enum Kind {
    Cholesky { plan: CholeskyPlan, values: Vec<f64> },
    Lu { plan: Box<SymbolicLu<usize>>, values: Box<NumericLu<usize, f64>> },
}

impl<const N: usize> Factor<N> {
    /// Factors the symmetric part of `matrix`, which must be positive definite.
    pub fn cholesky(matrix: &Matrix<N>) -> Result<Self, LinearError> {
        let plan = plan_that_fits(matrix, CHOLESKY_ROOM)?;
        let upper = scalar_form(matrix, Part::SymmetricUpper)?;
        let mut values = with_room(plan.len_val())?;
        values.resize(plan.len_val(), 0.0);
        let mut work = scratch(plan.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()))?;
        plan.factorize_numeric_llt(
            &mut values,
            upper.as_ref(),
            Side::Upper,
            Default::default(),
            Par::Seq,
            MemStack::new(&mut work),
            Default::default(),
        )
        .map_err(|_| LinearError::Singular)?;
        let scratch = scratch(plan.solve_in_place_scratch::<f64>(1, Par::Seq))?;
        Ok(Self { held: matrix.held(), kind: Kind::Cholesky { plan, values }, scratch })
    }

    /// Factors `matrix` itself, with partial pivoting.
    pub fn lu(matrix: &Matrix<N>) -> Result<Self, LinearError> {
        if N * N * matrix.blocks.len() > FEW_ENTRIES {
            plan_that_fits(matrix, LU_ROOM)?;
        }
        let whole = scalar_form(matrix, Part::Whole)?;
        let plan = factorize_symbolic_lu(whole.symbolic(), Default::default()).map_err(|_| LinearError::OutOfMemory)?;
        let mut values = NumericLu::new();
        let mut work = scratch(plan.factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default()))?;
        let stack = MemStack::new(&mut work);
        match plan.factorize_numeric_lu(&mut values, whole.as_ref(), Par::Seq, stack, Default::default()) {
            Ok(_) => {}
            Err(LuError::SymbolicSingular { .. }) => return Err(LinearError::Singular),
            Err(LuError::Generic(_)) => return Err(LinearError::OutOfMemory),
        }
        let scratch = scratch(plan.solve_in_place_scratch::<f64>(1, Par::Seq))?;
        Ok(Self { held: matrix.held(), kind: Kind::Lu { plan: Box::new(plan), values: Box::new(values) }, scratch })
    }

    /// Cholesky's factor, or LU if there is none.
    pub(crate) fn cheapest(matrix: &Matrix<N>) -> Result<Self, LinearError> {
        Self::cholesky(matrix).or_else(|_| Self::lu(matrix))
    }

    pub fn solve(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        x.copy_from_slice(b);
        Dof::zero(&self.held, x);
        let column = MatMut::from_column_major_slice_mut(x.as_flattened_mut(), N * b.len(), 1);
        let stack = MemStack::new(&mut self.scratch);
        match &self.kind {
            Kind::Cholesky { plan, values } => {
                LltRef::new(plan, values).solve_in_place_with_conj(Conj::No, column, Par::Seq, stack);
            }
            Kind::Lu { plan, values } => {
                LuRef::new_unchecked(plan, values).solve_in_place_with_conj(Conj::No, column, Par::Seq, stack);
            }
        }
    }
}

impl<const N: usize> Preconditioner<N> for Factor<N> {
    fn apply(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        self.solve(b, x);
    }
}

/// The plan of Cholesky's factor, if there is memory for so many `times` its values.
fn plan_that_fits<const N: usize>(matrix: &Matrix<N>, times: f64) -> Result<CholeskyPlan, LinearError> {
    let known = &matrix.pattern.cholesky[N - 1];
    let plan = match known.get() {
        Some(plan) => plan.clone(),
        // A refusal is not kept, since there may be more memory later.
        None => {
            let plan = analyse(matrix)?;
            known.get_or_init(|| plan).clone()
        }
    };
    let fits = is_available(times * (size_of::<f64>() * plan.len_val()) as f64);
    if fits { Ok(plan) } else { Err(LinearError::OutOfMemory) }
}

fn analyse<const N: usize>(matrix: &Matrix<N>) -> Result<CholeskyPlan, LinearError> {
    if !is_available(PLANNING * (N * N * matrix.blocks.len()) as f64) {
        return Err(LinearError::OutOfMemory);
    }
    let upper = scalar_form(matrix, Part::SymmetricUpper)?;
    let plan = factorize_symbolic_cholesky(upper.symbolic(), Side::Upper, SymmetricOrdering::Amd, Default::default());
    plan.map(Arc::new).map_err(|_| LinearError::OutOfMemory)
}

fn scratch(size: StackReq) -> Result<MemBuffer, LinearError> {
    MemBuffer::try_new(size).map_err(|_| LinearError::OutOfMemory)
}

/// An empty list with room for `count` items.
fn with_room<T>(count: usize) -> Result<Vec<T>, LinearError> {
    let mut items = Vec::new();
    items.try_reserve_exact(count).map_err(|_| LinearError::OutOfMemory)?;
    Ok(items)
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Whole,
    /// The upper triangle of (A + Aᵀ)/2.
    SymmetricUpper,
}

/// The matrix in faer's form, with the rows and columns of the identity at the held unknowns.
fn scalar_form<const N: usize>(matrix: &Matrix<N>, part: Part) -> Result<SparseColMat<usize, f64>, LinearError> {
    let size = N * matrix.nodes();
    let entries = match part {
        Part::Whole => N * N * matrix.blocks.len(),
        Part::SymmetricUpper => (N * N * matrix.blocks.len() + size) / 2,
    };
    let is_held = matrix.is_held().into_flattened();
    // Columns are visited in order, so each row's next unread block is the mirror of the one at hand.
    let mut mirror: Vec<usize> = (0..matrix.nodes()).map(|node| matrix.pattern.columns.start(node)).collect();
    let mut starts = vec![0];
    let mut rows = with_room(entries)?;
    let mut values = with_room(entries)?;
    for node in 0..matrix.nodes() {
        for j in 0..N {
            let column = N * node + j;
            for (other, transposed) in matrix.row(node) {
                let block = &matrix.blocks[mirror[other]];
                for i in 0..N {
                    let row = N * other + i;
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
        for (other, _) in matrix.row(node) {
            mirror[other] += 1;
        }
    }
    Ok(SparseColMat::new(SymbolicSparseColMat::new_checked(size, size, starts, None, rows), values))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::Net;
    use crate::vector;

    fn solved<const N: usize>(mut factor: Factor<N>, net: Net) -> Vec<[f64; N]> {
        let mut x = vector::zeros(net.nodes());
        factor.solve(&net.forces(), &mut x);
        x
    }

    fn factors_solve<const N: usize>() {
        let symmetric = Net::symmetric(6);
        let skewed = Net { skew: 0.5, ..symmetric };
        assert!(skewed.error(&solved::<N>(Factor::lu(&skewed.matrix()).unwrap(), skewed)) < 1e-12);
        assert!(symmetric.error(&solved::<N>(Factor::cholesky(&skewed.matrix()).unwrap(), symmetric)) < 1e-12);
    }

    #[test]
    fn lu_solves_the_matrix_and_cholesky_its_symmetric_part() {
        factors_solve::<1>();
        factors_solve::<2>();
        factors_solve::<3>();
    }

    #[test]
    fn cholesky_refuses_a_matrix_that_is_not_positive_definite() {
        let matrix = Net { unit: -1.0, ..Net::symmetric(3) }.matrix::<2>();
        assert_eq!(Factor::cholesky(&matrix).err(), Some(LinearError::Singular));
    }

    #[test]
    fn a_pinned_unknown_is_held_at_zero() {
        let net = Net::symmetric(3);
        let matrix = Matrix { pinned: vec![Dof { node: 9, axis: 1 }], ..net.matrix::<2>() };
        for factor in [Factor::lu(&matrix), Factor::cholesky(&matrix)] {
            let [free, pinned] = solved(factor.unwrap(), net)[9];
            assert!(free != 0.0 && pinned == 0.0);
        }
    }

    #[test]
    fn a_list_that_cannot_fit_is_an_error() {
        assert_eq!(with_room::<f64>(usize::MAX / 4), Err(LinearError::OutOfMemory));
    }
}
