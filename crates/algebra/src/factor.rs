//! Sparse Cholesky and LU factorisations, by faer. They run on one thread, because faer's round-off error depends on
//! the number of threads.

use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::perm::Perm;
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLltRef;
use faer::sparse::linalg::cholesky::{LltRef, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::{SparseColMat, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};
use tipfield_machine::is_available;

use crate::dissection::nested_dissection;
use crate::sparsity_pattern::SymbolicFactor;
use crate::substitution::Schedule;
use crate::{Dof, LinearError, Matrix, Position, Preconditioner};

/// The memory that the symbolic factorisation needs, in bytes for each entry of the matrix.
const SYMBOLIC_BYTES_PER_ENTRY: f64 = 30.0;
/// The memory that a Cholesky factorisation needs, as a multiple of the memory for the values of the Cholesky factor.
const CHOLESKY_MEMORY_RATIO: f64 = 1.3;
/// The memory that an LU factorisation needs, as a multiple of the memory for the values of the Cholesky factor.
const LU_MEMORY_RATIO: f64 = 10.0;
/// A matrix with at most this many entries has small factors for any fill-in, so LU does not check the available
/// memory.
const MAX_UNCHECKED_ENTRIES: usize = 500_000;

/// A sparse factorisation of a matrix. The Dirichlet unknowns and the pinned unknowns are constrained to zero.
pub struct Factorisation<const N: usize> {
    constrained_dofs: Vec<Dof>,
    kind: Kind,
    scratch: MemBuffer,
}

/// The order in which a Cholesky factorisation eliminates the unknowns.
#[derive(Clone, Copy)]
pub(crate) enum Ordering<'a> {
    MinimumDegree,
    /// Nested dissection, which gives less fill on a large mesh. It needs the positions of the nodes.
    Dissection(&'a dyn Fn() -> Vec<Position>),
}

enum Kind {
    Cholesky { symbolic: SymbolicFactor, values: Vec<f64>, schedule: Option<Schedule> },
    Lu { symbolic: Box<SymbolicLu<usize>>, values: Box<NumericLu<usize, f64>> },
}

impl<const N: usize> Factorisation<N> {
    /// Factors the symmetric part of `matrix`, which must be positive definite.
    pub fn cholesky(matrix: &Matrix<N>) -> Result<Self, LinearError> {
        Self::ordered_cholesky(matrix, Ordering::MinimumDegree)
    }

    /// Factors as [`Self::cholesky`] does, with the given order of elimination.
    pub(crate) fn ordered_cholesky(matrix: &Matrix<N>, ordering: Ordering) -> Result<Self, LinearError> {
        let symbolic = symbolic_if_memory_suffices(matrix, ordering, CHOLESKY_MEMORY_RATIO)?;
        let upper = to_compressed_columns(matrix, Part::SymmetricUpper)?;
        let mut values = try_with_capacity(symbolic.len_val())?;
        values.resize(symbolic.len_val(), 0.0);
        let mut work = scratch(symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()))?;
        symbolic
            .factorize_numeric_llt(
                &mut values,
                upper.as_ref(),
                Side::Upper,
                Default::default(),
                Par::Seq,
                MemStack::new(&mut work),
                Default::default(),
            )
            .map_err(|_| LinearError::Singular)?;
        let scratch = scratch(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq))?;
        let schedule = match symbolic.raw() {
            SymbolicCholeskyRaw::Supernodal(supernodes) => Some(Schedule::new(supernodes)),
            SymbolicCholeskyRaw::Simplicial(_) => None,
        };
        Ok(Self {
            constrained_dofs: matrix.constrained_dofs(),
            kind: Kind::Cholesky { symbolic, values, schedule },
            scratch,
        })
    }

    /// Computes the LU factorisation of `matrix`, with partial pivoting.
    pub fn lu(matrix: &Matrix<N>) -> Result<Self, LinearError> {
        if N * N * matrix.blocks.len() > MAX_UNCHECKED_ENTRIES {
            symbolic_if_memory_suffices(matrix, Ordering::MinimumDegree, LU_MEMORY_RATIO)?;
        }
        let whole = to_compressed_columns(matrix, Part::Whole)?;
        let symbolic =
            factorize_symbolic_lu(whole.symbolic(), Default::default()).map_err(|_| LinearError::OutOfMemory)?;
        let mut values = NumericLu::new();
        let mut work = scratch(symbolic.factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default()))?;
        let stack = MemStack::new(&mut work);
        match symbolic.factorize_numeric_lu(&mut values, whole.as_ref(), Par::Seq, stack, Default::default()) {
            Ok(_) => {}
            Err(LuError::SymbolicSingular { .. }) => return Err(LinearError::Singular),
            Err(LuError::Generic(_)) => return Err(LinearError::OutOfMemory),
        }
        let scratch = scratch(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq))?;
        Ok(Self {
            constrained_dofs: matrix.constrained_dofs(),
            kind: Kind::Lu { symbolic: Box::new(symbolic), values: Box::new(values) },
            scratch,
        })
    }

    /// The Cholesky factorisation of the symmetric part, or the LU factorisation if that fails.
    pub(crate) fn cholesky_or_lu(matrix: &Matrix<N>) -> Result<Self, LinearError> {
        Self::cholesky(matrix).or_else(|_| Self::lu(matrix))
    }

    pub fn solve(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        x.copy_from_slice(b);
        Dof::zero(&self.constrained_dofs, x);
        if let Kind::Cholesky { symbolic, values, schedule: Some(schedule) } = &self.kind
            && let (SymbolicCholeskyRaw::Supernodal(supernodes), Some(order)) = (symbolic.raw(), symbolic.perm())
        {
            return schedule.substitute(SupernodalLltRef::new(supernodes, values), order, x.as_flattened_mut());
        }
        let column = MatMut::from_column_major_slice_mut(x.as_flattened_mut(), N * b.len(), 1);
        let stack = MemStack::new(&mut self.scratch);
        match &self.kind {
            Kind::Cholesky { symbolic, values, .. } => {
                LltRef::new(symbolic, values).solve_in_place_with_conj(Conj::No, column, Par::Seq, stack);
            }
            Kind::Lu { symbolic, values } => {
                LuRef::new_unchecked(symbolic, values).solve_in_place_with_conj(Conj::No, column, Par::Seq, stack);
            }
        }
    }
}

impl<const N: usize> Preconditioner<N> for Factorisation<N> {
    fn apply(&mut self, b: &[[f64; N]], x: &mut [[f64; N]]) {
        self.solve(b, x);
    }
}

/// The symbolic Cholesky factorisation, if the available memory is at least `memory_ratio` times the memory for the
/// values of the factor.
fn symbolic_if_memory_suffices<const N: usize>(
    matrix: &Matrix<N>,
    ordering: Ordering,
    memory_ratio: f64,
) -> Result<SymbolicFactor, LinearError> {
    let cache = match ordering {
        Ordering::MinimumDegree => &matrix.pattern.by_minimum_degree[N - 1],
        Ordering::Dissection(_) => &matrix.pattern.by_dissection[N - 1],
    };
    let symbolic = match cache.get() {
        Some(symbolic) => symbolic.clone(),
        // A failure is not cached, because more memory may be available later.
        None => {
            let symbolic = symbolic_cholesky(matrix, ordering)?;
            cache.get_or_init(|| symbolic).clone()
        }
    };
    let fits = is_available(memory_ratio * (size_of::<f64>() * symbolic.len_val()) as f64);
    if fits { Ok(symbolic) } else { Err(LinearError::OutOfMemory) }
}

fn symbolic_cholesky<const N: usize>(matrix: &Matrix<N>, ordering: Ordering) -> Result<SymbolicFactor, LinearError> {
    if !is_available(SYMBOLIC_BYTES_PER_ENTRY * (N * N * matrix.blocks.len()) as f64) {
        return Err(LinearError::OutOfMemory);
    }
    let upper = to_compressed_columns(matrix, Part::SymmetricUpper)?;
    let permutation = match ordering {
        Ordering::MinimumDegree => None,
        Ordering::Dissection(positions) => {
            Some(permutation_of_unknowns(&nested_dissection(&matrix.pattern, &positions()), N))
        }
    };
    let ordering = permutation.as_ref().map_or(SymmetricOrdering::Amd, |own| SymmetricOrdering::Custom(own.as_ref()));
    let symbolic = factorize_symbolic_cholesky(upper.symbolic(), Side::Upper, ordering, Default::default());
    symbolic.map(Arc::new).map_err(|_| LinearError::OutOfMemory)
}

/// The permutation of the unknowns that puts the nodes in `order`.
fn permutation_of_unknowns(order: &[u32], unknowns_at_node: usize) -> Perm<usize> {
    let unknowns = |&node: &u32| (0..unknowns_at_node).map(move |axis| unknowns_at_node * node as usize + axis);
    let forward = Vec::from_iter(order.iter().flat_map(unknowns));
    let mut inverse = vec![0; forward.len()];
    for (position, &unknown) in forward.iter().enumerate() {
        inverse[unknown] = position;
    }
    let size = forward.len();
    Perm::new_checked(forward.into(), inverse.into(), size)
}

fn scratch(size: StackReq) -> Result<MemBuffer, LinearError> {
    MemBuffer::try_new(size).map_err(|_| LinearError::OutOfMemory)
}

/// An empty vector with capacity for `count` items, or an error if the allocation fails.
fn try_with_capacity<T>(count: usize) -> Result<Vec<T>, LinearError> {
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

/// The matrix in faer's compressed sparse column format, with rows and columns of the identity at the constrained
/// unknowns.
fn to_compressed_columns<const N: usize>(
    matrix: &Matrix<N>,
    part: Part,
) -> Result<SparseColMat<usize, f64>, LinearError> {
    let size = N * matrix.nodes();
    let entries = match part {
        Part::Whole => N * N * matrix.blocks.len(),
        Part::SymmetricUpper => (N * N * matrix.blocks.len() + size) / 2,
    };
    let is_constrained = matrix.is_constrained().into_flattened();
    // Columns are visited in order, so the next unread block of each row lies in the current column.
    let mut next_block: Vec<usize> = (0..matrix.nodes()).map(|node| matrix.pattern.columns.start(node)).collect();
    let mut starts = vec![0];
    let mut rows = try_with_capacity(entries)?;
    let mut values = try_with_capacity(entries)?;
    for node in 0..matrix.nodes() {
        for j in 0..N {
            let column = N * node + j;
            for (other, transposed) in matrix.row(node) {
                let block = &matrix.blocks[next_block[other]];
                for i in 0..N {
                    let row = N * other + i;
                    let value = match part {
                        Part::SymmetricUpper if row > column => continue,
                        _ if is_constrained[row] || is_constrained[column] => f64::from(row == column),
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
            next_block[other] += 1;
        }
    }
    Ok(SparseColMat::new(SymbolicSparseColMat::new_checked(size, size, starts, None, rows), values))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spring_lattice::SpringLattice;
    use crate::vector;

    fn solved<const N: usize>(mut factor: Factorisation<N>, lattice: SpringLattice) -> Vec<[f64; N]> {
        let mut x = vector::zeros(lattice.nodes());
        factor.solve(&lattice.forces(), &mut x);
        x
    }

    fn factors_solve<const N: usize>() {
        let symmetric = SpringLattice::symmetric(6);
        let skewed = SpringLattice { skew: 0.5, ..symmetric };
        assert!(skewed.error(&solved::<N>(Factorisation::lu(&skewed.matrix()).unwrap(), skewed)) < 1e-12);
        assert!(symmetric.error(&solved::<N>(Factorisation::cholesky(&skewed.matrix()).unwrap(), symmetric)) < 1e-12);
        let dissected = Factorisation::ordered_cholesky(&skewed.matrix(), Ordering::Dissection(&|| skewed.positions()));
        assert!(symmetric.error(&solved::<N>(dissected.unwrap(), symmetric)) < 1e-12);
    }

    #[test]
    fn lu_solves_the_matrix_and_cholesky_its_symmetric_part() {
        factors_solve::<1>();
        factors_solve::<2>();
        factors_solve::<3>();
    }

    #[test]
    fn a_factor_that_is_large_enough_for_two_threads_solves_in_either_ordering() {
        let lattice = SpringLattice::symmetric(72);
        for ordering in [Ordering::MinimumDegree, Ordering::Dissection(&|| lattice.positions())] {
            let factor = Factorisation::ordered_cholesky(&lattice.matrix(), ordering).unwrap();
            let Kind::Cholesky { schedule: Some(schedule), .. } = &factor.kind else { panic!("no supernodes") };
            assert!(schedule.branches.iter().all(|branch| !branch.is_empty()));
            assert!(lattice.error(&solved::<2>(factor, lattice)) < 1e-10);
        }
    }

    #[test]
    fn cholesky_rejects_a_matrix_that_is_not_positive_definite() {
        let matrix = SpringLattice { unit: -1.0, ..SpringLattice::symmetric(3) }.matrix::<2>();
        assert_eq!(Factorisation::cholesky(&matrix).err(), Some(LinearError::Singular));
    }

    #[test]
    fn a_pinned_unknown_is_constrained_to_zero() {
        let lattice = SpringLattice::symmetric(3);
        let matrix = Matrix { pinned: vec![Dof { node: 9, axis: 1 }], ..lattice.matrix::<2>() };
        for factor in [Factorisation::lu(&matrix), Factorisation::cholesky(&matrix)] {
            let [free, pinned] = solved(factor.unwrap(), lattice)[9];
            assert!(free != 0.0 && pinned == 0.0);
        }
    }

    #[test]
    fn a_failed_allocation_is_an_error() {
        assert_eq!(try_with_capacity::<f64>(usize::MAX / 4), Err(LinearError::OutOfMemory));
    }
}
