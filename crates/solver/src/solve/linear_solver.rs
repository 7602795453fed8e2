//! The linear solvers for the equations on a mesh.

use tipfield_algebra::{Hierarchy, LinearSolver, Matrix, Positions, Strategy};
use tipfield_mesh::geometry::{Point, minus};
use tipfield_mesh::{FieldSpace, Mesh};

use super::Method;

/// An iterative linear solver. It uses geometric multigrid if there is a `hierarchy`, and otherwise algebraic multigrid
/// on aggregates of the nodes of `mesh`.
pub(super) fn iterative_solver<const U: usize>(hierarchy: Option<Hierarchy<U>>, mesh: &Mesh) -> LinearSolver<U> {
    LinearSolver::iterative(hierarchy, mesh.nodes().len(), positions(mesh, Mesh::nodal_space))
}

/// The linear solver for the matrix of a scalar field.
pub(super) fn field_solver(space: FieldSpace, method: Method, first: Strategy) -> LinearSolver<1> {
    if method == Method::Direct {
        return LinearSolver::direct();
    }
    let is_nodal = space.order() == space.mesh().order();
    let positions = positions(space.mesh(), if is_nodal { Mesh::nodal_space } else { Mesh::linear_space });
    let mesh = mesh_of_unknowns(space).filter(|mesh| mesh.coarser().is_some_and(|coarser| coarser.is_multigrid_level));
    let levels = mesh.cloned().map(|mesh| Box::new(move |matrix: &Matrix<1>| galerkin_levels(matrix, &mesh)) as _);
    LinearSolver::with_levels_of_matrix(levels, space.unknowns(), positions).starting_with(first)
}

/// The mesh of the multigrid hierarchy whose nodes are the unknowns of a field, if there is one. A mesh numbers its nodes
/// in the order of its cells, so the corners of a quadratic mesh are in the order of the linear mesh with those cells.
fn mesh_of_unknowns(space: FieldSpace<'_>) -> Option<&Mesh> {
    let mut mesh = space.mesh();
    while mesh.order() > space.order() {
        mesh = &mesh.coarser()?.mesh;
    }
    (mesh.cells().len() == space.mesh().cells().len()).then_some(mesh)
}

fn galerkin_levels(matrix: &Matrix<1>, mesh: &Mesh) -> Option<Hierarchy<1>> {
    let coarser = mesh.coarser().filter(|coarser| coarser.is_multigrid_level)?;
    let coarse = coarser.transfer.coarse_matrix(matrix);
    let solver = iterative_solver(galerkin_levels(&coarse, &coarser.mesh), &coarser.mesh);
    solver.into_hierarchy(&coarse, coarser.transfer.clone())
}

/// The position of each unknown of a space on the mesh, in units of the body's size.
fn positions(mesh: &Mesh, space_of: fn(&Mesh) -> FieldSpace) -> Positions {
    let mesh = mesh.clone();
    Box::new(move || {
        let space = space_of(&mesh);
        let ([corner, _], diameter) = (mesh.bounds(), mesh.diameter());
        let relative = |at: Point| minus(at, corner).map(|offset| offset / diameter);
        (0..space.unknowns()).map(|unknown| relative(mesh.nodes()[space.node_of(unknown)])).collect()
    })
}
