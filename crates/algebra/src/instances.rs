//! The instances of the generic solvers, for one, two and three unknowns at a node.
//!
//! A generic function is normally compiled again in each crate that uses it. A function that is marked
//! `#[inline(never)]` is taken from an earlier crate if that crate has the instance. This module names the entry
//! points, so they are compiled only once.

use std::hint::black_box;

use crate::{CoupledMatrix, CoupledSolver, LinearSolver, Matrix, Operator, Solver, is_singular};

/// Exists only so that the instances are compiled in this crate.
#[inline(never)]
pub fn instances() {
    with_unknowns::<1>();
    with_unknowns::<2>();
    with_unknowns::<3>();
}

fn with_unknowns<const N: usize>() {
    black_box(LinearSolver::<N>::solve as fn(_, _, _, _, _) -> _);
    black_box(LinearSolver::<N>::solve_again as fn(_, _, _, _, _) -> _);
    black_box(LinearSolver::<N>::into_hierarchy as fn(_, _, _) -> _);
    black_box(Matrix::<N>::apply as fn(_, _, _));
    black_box(CoupledSolver::<N>::solve as fn(_, _, _, _, _) -> _);
    black_box(CoupledMatrix::<N>::apply as fn(_, _, _));
    black_box(is_singular::<N> as fn(_) -> _);
}
