//! Sparse linear algebra for fields with `N` unknowns at each node: one in anti-plane shear, two in a plane problem,
//! and three in a solid.
//!
//! A [`LinearSolver`] runs GMRES with the cheapest preconditioner that converges, and falls back to sparse LU. All work
//! is divided into chunks that depend only on the size of the problem, so no result depends on the number of threads.
//!
//! Internal to tipfield: nothing here is a stable interface.

mod affine_constraints;
mod aggregation;
mod approximate;
mod block;
mod bounded;
mod chunk;
mod condensation;
mod coupled;
pub mod dense;
mod dissection;
mod dof;
mod error;
mod factor;
mod gmres;
#[doc(hidden)]
pub mod instances;
mod matrix;
mod matrix_chunk;
mod multigrid;
mod multipliers;
mod null_space;
mod operator;
pub mod parallel;
mod patch;
mod rows;
mod smoother;
mod solver;
mod sparsity_pattern;
#[cfg(test)]
mod spring_lattice;
mod substitution;
mod transfer;
mod uzawa;
pub mod vector;

pub use affine_constraints::{AffineConstraints, AffineTerm};
pub use aggregation::Position;
pub use approximate::Workspaces;
pub use block::Block;
pub use bounded::BoundedProblem;
pub use chunk::{assembly_chunk_length, assembly_chunks, chunk_length, chunks};
pub use coupled::{CoupledMatrix, CoupledSolver, FieldBlocks, RectangularMatrix, UnknownMap};
pub use dof::Dof;
pub use error::LinearError;
pub use factor::Factorisation;
pub use matrix::Matrix;
pub use multigrid::{Hierarchy, Multigrid};
pub use multipliers::{ConstraintStatus, ConstraintTerm, MultiplierConstraint, MultiplierConstraints};
pub use null_space::is_singular;
pub use operator::{Operator, Preconditioner, Solver};
pub use rows::Rows;
pub use solver::{LinearSolver, Positions, Strategy};
pub use sparsity_pattern::SparsityPattern;
pub use transfer::{InterpolationWeight, Transfer};

/// The value in `cell`, which is computed on first use.
///
/// Unlike `get_or_init`, this function never waits for `make`. A thread that waits inside rayon may be the thread that
/// holds the lock, and would then deadlock.
pub fn cached<T>(cell: &std::sync::OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}
