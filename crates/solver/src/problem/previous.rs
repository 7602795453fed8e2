//! The solution on the previous mesh of an adaptive refinement, which is the initial guess on the next one.

use tipfield_algebra::parallel;
use tipfield_mesh::geometry::Vector;
use tipfield_mesh::{CellPoint, LocalRefinement, Mesh};

pub struct PreviousSolution {
    pub(crate) mesh: Mesh,
    pub(crate) u: Vec<Vector>,
    pub(crate) refinement: LocalRefinement,
    pub(crate) used_stress_unknowns: bool,
}

impl PreviousSolution {
    /// The displacement at each node of a mesh that has the cells of the refined mesh, with any element.
    pub(crate) fn interpolated(&self, mesh: &Mesh) -> Vec<Vector> {
        let points = self.refinement.nodes_in_parent(mesh);
        parallel::tabulate(points.len(), &|node| {
            let CellPoint { cell, reference } = points[node];
            let parent = self.mesh.element(cell);
            parent.interpolate(&parent.shape.basis(reference), &self.u).value
        })
    }
}
