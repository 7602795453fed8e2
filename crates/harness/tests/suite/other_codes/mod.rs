//! The commands that verify another finite-element code.

mod export;
mod solutions;
