//! Forward and back substitution with a supernodal Cholesky factor L, for one right-hand side.
//!
//! faer calls a matrix product for each supernode. Most supernodes have few columns, so plain loops are faster. They also
//! share the work between two threads, in a way that depends only on the structure of the factor.

use std::ops::Range;

use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::supernodal::{SupernodalLltRef, SymbolicSupernodalCholesky};

use crate::matrix_chunk::vectorised;
use crate::{dense, parallel, vector};

type Factor<'a> = SupernodalLltRef<'a, usize, f64>;

/// A factor with fewer entries than this has no branches, so one thread does all its work.
const MIN_PARALLEL_ENTRIES: usize = 100_000;
/// A subtree of the elimination tree is divided further if it has more than this share of the entries.
const MAX_SUBTREE_SHARE: f64 = 0.25;

/// The supernodes of a factor in three lists, each in the order of elimination. The two branches have whole subtrees of the
/// elimination tree, so neither needs the other. The trunk has their ancestors.
pub(crate) struct Schedule {
    pub branches: [Vec<usize>; 2],
    trunk: Vec<usize>,
}

impl Schedule {
    pub fn new(symbolic: &SymbolicSupernodalCholesky<usize>) -> Self {
        let count = symbolic.n_supernodes();
        let parent_of = |index: usize| {
            let first_row = symbolic.supernode(index).pattern().first()?;
            Some(symbolic.supernode_end().partition_point(|end| end <= first_row))
        };
        let mut subtree_entries = Vec::from_iter(symbolic.col_ptr_for_val().windows(2).map(|ends| ends[1] - ends[0]));
        for index in 0..count {
            if let Some(parent) = parent_of(index) {
                subtree_entries[parent] += subtree_entries[index];
            }
        }
        let max_entries = (MAX_SUBTREE_SHARE * symbolic.len_val() as f64) as usize;
        let is_in_trunk =
            |index: usize| symbolic.len_val() < MIN_PARALLEL_ENTRIES || subtree_entries[index] > max_entries;
        let (trunk, others): (Vec<usize>, Vec<usize>) = (0..count).partition(|&index| is_in_trunk(index));

        // The largest subtree that is left goes to the smaller branch.
        let mut roots =
            Vec::from_iter(others.iter().copied().filter(|&index| parent_of(index).is_none_or(is_in_trunk)));
        roots.sort_by_key(|&root| subtree_entries[root]);
        let (mut branch_of, mut entries) = (vec![0; count], [0; 2]);
        for &root in roots.iter().rev() {
            branch_of[root] = usize::from(entries[1] < entries[0]);
            entries[branch_of[root]] += subtree_entries[root];
        }
        for &index in others.iter().rev() {
            if let Some(parent) = parent_of(index).filter(|&parent| !is_in_trunk(parent)) {
                branch_of[index] = branch_of[parent];
            }
        }
        let branch = |branch: usize| others.iter().copied().filter(|&index| branch_of[index] == branch).collect();
        Self { branches: [0, 1].map(branch), trunk }
    }

    /// Replaces `b` by the solution x of L Lᵀ x = b, for a factor whose unknowns are in the given `order`.
    pub fn substitute(&self, factor: Factor, order: PermRef<usize>, b: &mut [f64]) {
        let (order, _) = order.arrays();
        let columns = |&index: &usize| Supernode::of(factor, index).columns;
        // Each branch works on its own vector. The sum of their values in the trunk is the right-hand side there.
        let forward_in = |branch: &[usize]| {
            let mut x = vec![0.0; b.len()];
            for column in branch.iter().flat_map(columns) {
                x[column] = b[order[column]];
            }
            forward(factor, branch, &mut x);
            x
        };
        let [first_branch, second_branch] = &self.branches;
        let (mut first, mut second) = parallel::join(|| forward_in(first_branch), || forward_in(second_branch));
        for column in self.trunk.iter().flat_map(columns) {
            first[column] += second[column] + b[order[column]];
        }
        forward(factor, &self.trunk, &mut first);
        backward(factor, &self.trunk, &mut first);
        for column in self.trunk.iter().flat_map(columns) {
            second[column] = first[column];
            b[order[column]] = first[column];
        }
        parallel::join(|| backward(factor, first_branch, &mut first), || backward(factor, second_branch, &mut second));
        for (branch, x) in self.branches.iter().zip([first, second]) {
            for column in branch.iter().flat_map(columns) {
                b[order[column]] = x[column];
            }
        }
    }
}

/// Consecutive columns of L that have the same rows below their diagonal block.
struct Supernode<'a> {
    columns: Range<usize>,
    rows_below: &'a [usize],
    /// The entries of one column after another, each from the top of the diagonal block.
    entries: &'a [f64],
}

impl<'a> Supernode<'a> {
    #[inline(always)]
    fn of(factor: Factor<'a>, index: usize) -> Self {
        let symbolic = factor.symbolic();
        let starts = symbolic.col_ptr_for_val();
        Self {
            columns: symbolic.supernode_begin()[index]..symbolic.supernode_end()[index],
            rows_below: symbolic.supernode(index).pattern(),
            entries: &factor.values()[starts[index]..starts[index + 1]],
        }
    }

    /// Copies the values of `x` in the rows of the supernode to `local`.
    #[inline(always)]
    fn gather(&self, x: &[f64], local: &mut Vec<f64>) {
        local.clear();
        local.extend_from_slice(&x[self.columns.clone()]);
        local.extend(self.rows_below.iter().map(|&row| x[row]));
    }
}

/// x ← L⁻¹ x, for the columns of some supernodes.
fn forward(factor: Factor, supernodes: &[usize], x: &mut [f64]) {
    let mut local = Vec::new();
    vectorised(
        #[inline(always)]
        || {
            for &index in supernodes {
                let supernode = Supernode::of(factor, index);
                supernode.gather(x, &mut local);
                for (j, column) in supernode.entries.chunks_exact(local.len()).enumerate() {
                    let value = local[j] / column[j];
                    x[supernode.columns.start + j] = value;
                    dense::add_scaled(&mut local[j + 1..], -value, &column[j + 1..]);
                }
                for (&row, value) in supernode.rows_below.iter().zip(&local[supernode.columns.len()..]) {
                    x[row] = *value;
                }
            }
        },
    );
}

/// x ← L⁻ᵀ x, for the columns of some supernodes.
fn backward(factor: Factor, supernodes: &[usize], x: &mut [f64]) {
    let mut local = Vec::new();
    vectorised(
        #[inline(always)]
        || {
            for &index in supernodes.iter().rev() {
                let supernode = Supernode::of(factor, index);
                supernode.gather(x, &mut local);
                for (j, column) in supernode.entries.chunks_exact(local.len()).enumerate().rev() {
                    local[j] = (local[j] - vector::serial_dot(&column[j + 1..], &local[j + 1..])) / column[j];
                    x[supernode.columns.start + j] = local[j];
                }
            }
        },
    );
}
