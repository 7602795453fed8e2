//! The instances of the element kernels, which are compiled here and nowhere else. See [`tipfield_algebra::instances`].

use std::hint::black_box;

use super::{Assembler, DiffusionForm};

/// Exists only so that the instances are compiled in this crate.
#[inline(never)]
pub fn instances() {
    with_unknowns_and_components::<1, 6>();
    with_unknowns_and_components::<2, 4>();
    with_unknowns_and_components::<3, 6>();
}

fn with_unknowns_and_components<const U: usize, const C: usize>() {
    black_box(Assembler::<C>::add_internal_forces::<U> as fn(_, _, _, _) -> _);
    black_box(Assembler::<C>::add_forces_at_nodes::<U> as fn(_, _, _, _, _, _) -> _);
    black_box(Assembler::<C>::has_unstable_point::<U> as fn(_, _) -> _);
    black_box(Assembler::<C>::states_near::<U> as fn(_, _, _) -> _);
    black_box(Assembler::<C>::add_linearised_forces::<U> as fn(_, _, _, _, _) -> _);
    black_box(Assembler::<C>::error_forces::<U> as fn(_, _) -> _);
    black_box(Assembler::<C>::error_indicators as fn(_, _, _) -> _);
    black_box(Assembler::<C>::recovered_strains as fn(_, _, _) -> _);
    black_box(Assembler::<C>::at_gauss_points as fn(_, _, _) -> _);
    black_box(DiffusionForm::<U, C>::assemble as fn(_, _) -> _);
    black_box(DiffusionForm::<U, C>::nodal_fluxes as fn(_) -> _);
    black_box(DiffusionForm::<U, C>::cell_storage as fn(_, _) -> _);
}
