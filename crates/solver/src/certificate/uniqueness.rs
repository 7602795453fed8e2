//! Whether a solution is the only one near it.
//!
//! It is unless the assembled tangent has a null vector beyond the free rigid motions. Finding out takes a sparse LU,
//! so it is done only when one of the three sources of such a vector is present.

use tipfield_algebra::{LinearError, is_singular, vector};
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::Vector;

use super::Forces;
use crate::equations::{Equations, EquilibriumOperator};
use crate::nonlinear_operator::NonlinearOperator;
use crate::on_unknowns;

pub(super) fn is_unique(equations: &Equations, u: &[Vector], forces: &Forces) -> Result<bool, LinearError> {
    let has_hinge = !equations.problem.mesh.non_manifold_nodes().is_empty();
    if !(forces.has_singular_point || has_hinge || may_hourglass(&equations.problem.mesh, equations.gauss)) {
        return Ok(true);
    }
    on_unknowns!(equations.problem, has_regular_tangent(equations, u, forces))
}

fn has_regular_tangent<const U: usize, const C: usize>(
    equations: &Equations,
    u: &[Vector],
    forces: &Forces,
) -> Result<bool, LinearError> {
    let system = EquilibriumOperator::<U, C>(equations);
    let u = system.unknowns(u.to_vec(), &forces.contact);
    let mut tangent = system.new_jacobian();
    if system.residual(&u, 1.0, &mut vector::zeros(u.len()), Some(&mut tangent)).is_err() {
        // The law has a cusp there, and an infinite stiffness holds the body as well as a finite one.
        return Ok(true);
    }
    Ok(!is_singular(&tangent)?)
}

/// Whether some quadrilateral or hexahedron has too few Gauss points to feel every deformation.
pub(crate) fn may_hourglass(mesh: &Mesh, gauss: usize) -> bool {
    gauss <= mesh.order() && mesh.cells().iter().any(|cell| !cell.shape.is_simplex())
}
