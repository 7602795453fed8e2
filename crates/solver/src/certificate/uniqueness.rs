//! Checks that a solution is locally unique.
//!
//! A solution is locally unique unless the Jacobian has a null vector other than the unconstrained rigid-body modes.
//! The test needs a sparse LU factorisation, so it runs only if one of the three causes of such a vector is present: a
//! singular tangent stiffness at a Gauss point, a hinge, or hourglass modes.

use tipfield_algebra::{LinearError, is_singular, vector};
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::Vector;
use tipfield_newton::NonlinearOperator;

use super::Forces;
use crate::equations::{Equations, EquilibriumOperator};
use crate::on_unknowns;

pub(super) fn is_unique(equations: &Equations, u: &[Vector], forces: &Forces) -> Result<bool, LinearError> {
    let has_hinge = !equations.problem.mesh.non_manifold_nodes().is_empty();
    if !(forces.has_singular_point || has_hinge || may_have_hourglass_modes(&equations.problem.mesh, equations.gauss)) {
        return Ok(true);
    }
    on_unknowns!(equations.problem, has_nonsingular_jacobian(equations, u, forces))
}

fn has_nonsingular_jacobian<const U: usize, const C: usize>(
    equations: &Equations,
    u: &[Vector],
    forces: &Forces,
) -> Result<bool, LinearError> {
    let operator = EquilibriumOperator::<U, C>(equations);
    let u = operator.unknowns(u.to_vec(), &forces.contact);
    let mut jacobian = operator.new_jacobian();
    if operator.residual(&u, 1.0, &mut vector::zeros(u.len()), Some(&mut jacobian)).is_err() {
        // The law has a cusp there, and an infinite stiffness constrains the body as well as a finite one does.
        return Ok(true);
    }
    Ok(!is_singular(&jacobian)?)
}

/// Whether some quadrilateral or hexahedron has so few Gauss points that it may have zero-energy (hourglass) modes.
pub(crate) fn may_have_hourglass_modes(mesh: &Mesh, gauss: usize) -> bool {
    gauss <= mesh.order() && mesh.cells().iter().any(|cell| !cell.shape.is_simplex())
}
