//! A law as one self-contained source file for another code.
//!
//! The law's [`Relation`](tipfield_formula::Relation) is printed one operation a line. A template for each language adds
//! the Newton's method that solves it, step for step as `tipfield-laws` does.
//!
//! Internal to tipfield: nothing here is a stable interface, but the files that it writes are.

mod c;
mod comment;
mod fortran;
mod header;
mod statements;
mod symmetry;

pub use c::c_source;
pub use fortran::umat_source;
