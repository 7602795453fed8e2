//! The element loop for an approximate tangent matrix, with the exact internal forces.
//!
//! The stiffness matrix of a trilinear parallelepiped with a constant tangent is exact with two Gauss points in each
//! direction, so those points are enough wherever the tangent hardly varies within a cell. Plane cells keep all their
//! points, because evaluating the law at a second set of points costs more there than it saves.

use tipfield_algebra::{Matrix, Workspaces, chunk_length, parallel};
use tipfield_formula::{Lanes, vectorised};
use tipfield_laws::Need;
use tipfield_mesh::CellBatch;
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::Location;

use super::scatter::ChunkRows;
use super::{Assembler, Formulation, GaussPoints, scatter};
use crate::quadrature::Coordinates;

/// The largest relative variation of the tangent in a cell that gets fewer Gauss points. The error of its stiffness
/// matrix is of the order of the square of this value.
const MAX_VARIATION: f64 = 1e-2;

impl<const C: usize> Assembler<'_, C> {
    pub(super) fn add_forces_with_approximate_tangent<const U: usize>(
        &self,
        u: &[[f64; U]],
        forces: &mut [[f64; U]],
        tangent: &mut Matrix<U>,
    ) -> Result<(), Location> {
        // A parameter that varies is known only at the points of the equations' own rules.
        let may_reduce = self.mesh.is_solid()
            && self.mesh.order() == 1
            && self.body.is_uniform()
            && self.coordinates == Coordinates::Cartesian
            && self.formulation == Formulation::Displacement;
        let fewer_points = may_reduce.then(|| QuadratureRules::assembly(2));
        let reduced = Assembler { rules: fewer_points.as_ref().unwrap_or(self.rules), ..*self };

        let workspaces = Workspaces::default();
        let stored_chunks = tangent.approximate_rows(&workspaces);
        // The element loop may divide a stored chunk further.
        let chunks = &self.mesh.layout().chunks;
        let groups = chunks.chunks(chunks.len() / stored_chunks.len());
        let tasks = Vec::from_iter(groups.zip(forces.chunks_mut(chunk_length(forces.len()))).zip(stored_chunks));
        parallel::try_for_each(tasks, |((group, forces), stored)| {
            stored.assemble(|blocks| {
                let parts = ChunkRows::split(self.mesh, group, forces, blocks);
                parallel::try_for_each(parts, |rows| self.assemble_approximately(&reduced, u, rows))
            })
        })
    }

    fn assemble_approximately<const U: usize>(
        &self,
        reduced: &Self,
        u: &[[f64; U]],
        mut rows: ChunkRows<U>,
    ) -> Result<(), Location> {
        let mut points = GaussPoints::default();
        let mut few_points = GaussPoints::default();
        let count = |assembler: &Self, batch: &CellBatch| assembler.rules[batch.shape].weights.len();
        for batch in rows.batches() {
            let uses_few_points = count(reduced, batch) < count(self, batch)
                && reduced.gather(batch, u, Need::StressAndTangent, &mut few_points).is_ok()
                && vectorised(
                    #[inline(always)]
                    || is_nearly_constant(&few_points),
                );
            let need = if uses_few_points { Need::Stress } else { Need::StressAndTangent };
            self.gather(batch, u, need, &mut points)?;
            scatter(batch, &points, Some(if uses_few_points { &few_points } else { &points }), &mut rows);
        }
        Ok(())
    }
}

/// Whether the tangent and the volume element are nearly the same at all points of each cell.
#[inline(always)]
fn is_nearly_constant<const C: usize>(points: &GaussPoints<C>) -> bool {
    let first = points.states[0].tangent.as_flattened();
    let mut size = Lanes::ZERO;
    for entry in first {
        size += entry.abs();
    }
    for (state, dx) in points.states.iter().zip(&points.dx).skip(1) {
        // The error from a varying volume element is of the first order, so its limit is the square of `MAX_VARIATION`.
        let mut variation = size * (*dx - points.dx[0]).abs() / (MAX_VARIATION * *dx);
        for (entry, at_first) in state.tangent.as_flattened().iter().zip(first) {
            variation += (*entry - *at_first).abs();
        }
        if !(MAX_VARIATION * size - variation).all_positive() {
            return false;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use tipfield_algebra::{Operator, vector};
    use tipfield_laws::{Hypothesis, Law};
    use tipfield_mesh::{Block, Mesh};

    use super::*;
    use crate::body::{Body, MaterialAssignment, Region, RegionMap};

    /// The relative difference between the products of the two tangents with a rough vector, at a strain whose trace
    /// changes by about `gradient` across the mesh.
    fn error_of_tangent(mesh: &Mesh, gradient: f64) -> f64 {
        let law = Law::parse("law.yaml", "stress: eps/(1 + tr(eps))").unwrap();
        let regions = [Region::remainder(MaterialAssignment::Uniform(law.material(&[], Hypothesis::Solid).unwrap()))];
        let rules = &QuadratureRules::assembly(3);
        let assembler = Assembler::<6> {
            mesh,
            rules,
            body: &Body::new(RegionMap::new(mesh, &regions, &[]).unwrap(), &regions, Vec::new(), rules).unwrap(),
            coordinates: Coordinates::Cartesian,
            formulation: Formulation::Displacement,
            remainder: &[],
        };
        let u = Vec::from_iter(mesh.nodes().iter().map(|[x, y, z]| [gradient * x * y * z, 0.0, 0.1 * z]));
        let rough = Vec::from_iter((0..u.len()).map(|node| [1, 2, 3].map(|k| ((k * node * node) as f64).sin())));
        let [(forces, exact), (same_forces, mut approximate)] = [Matrix::new, Matrix::approximate].map(|new| {
            let mut tangent = new(mesh.layout().pattern.clone(), Vec::new(), Vec::new());
            let [mut forces, mut product] = [(); 2].map(|()| vector::zeros(u.len()));
            assembler.add_internal_forces(&u, &mut forces, Some(&mut tangent)).unwrap();
            tangent.apply(&rough, &mut product);
            (forces, product)
        });
        vector::add_scaled(&mut approximate, -1.0, &exact);
        assert!(forces.as_flattened().iter().zip(same_forces.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-15));
        vector::norm(&approximate) / vector::norm(&exact)
    }

    #[test]
    fn the_forces_are_exact_and_the_tangent_has_four_digits_for_any_gradient_and_distortion() {
        let block = Block::new([1.0; 3], [4; 3]);
        for mesh in [block.mesh().unwrap(), block.distorted(0.2).mesh().unwrap()] {
            for gradient in [0.0, 0.01, 3.0] {
                let error = error_of_tangent(&mesh, gradient);
                assert!(error > 0.0 && error < 1e-4, "{error:e} for {gradient}");
            }
        }
    }
}
