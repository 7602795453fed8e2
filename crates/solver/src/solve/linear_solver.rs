//! The iterative linear solver for the equations on a mesh.

use tipfield_algebra::{Hierarchy, LinearSolver};
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::minus;

/// An iterative linear solver. It uses geometric multigrid if there is a `hierarchy`, and otherwise algebraic multigrid
/// on aggregates of the nodes of `mesh`.
pub(super) fn iterative_solver<const U: usize>(hierarchy: Option<Hierarchy<U>>, mesh: &Mesh) -> LinearSolver<U> {
    let nodes = mesh.nodes().len();
    let mesh = mesh.clone();
    let positions = move || {
        let [corner, _] = mesh.bounds();
        let diameter = mesh.diameter();
        mesh.nodes().iter().map(|node| minus(*node, corner).map(|offset| offset / diameter)).collect()
    };
    LinearSolver::iterative(hierarchy, nodes, Box::new(positions))
}
