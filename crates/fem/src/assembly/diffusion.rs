//! The weak form of steady diffusion, −div(k ∇θ) = s. For each test function v,
//!
//! ```text
//! ∫ k ∇θ·∇v dx = ∫ s v dx + ∫ q v ds
//! ```
//!
//! where q is the flux into the body. A [`LoadVector`](super::LoadVector) gives the right-hand side.

use tipfield_algebra::{Dof, Matrix, chunk_length, parallel, vector};
use tipfield_formula::Lanes;
use tipfield_mesh::element::{Basis, MAX_NODES, QuadratureRules};
use tipfield_mesh::geometry::{Vector, dot};
use tipfield_mesh::{CellBatch, Element, RowChunk};

use crate::body::{EvaluationPoint, Profile, RegionMap, interpolate_field};
use crate::quadrature::{CellValues, Coordinates};
use crate::recovery::{PatchRecovery, Sampler, Samples};

/// The left-hand side of the weak form, on a mesh.
pub struct DiffusionForm<'a> {
    pub region_map: &'a RegionMap,
    pub rules: &'a QuadratureRules,
    pub coordinates: Coordinates,
    /// The conductivity k in each region.
    pub conductivities: &'a [Profile],
}

/// Integrals over the cells around one node, whose shape function is N. Magnitudes are sums of absolute values.
#[derive(Clone, Copy, Default)]
pub struct NodalFlux {
    /// ∫ k ∇θ·∇N dx, the net flux, which the load must balance.
    pub net: f64,
    /// ∫ |k ∇θ| |∇N| dx, the sum of the magnitudes of the fluxes at the node, without cancellation.
    pub gross: f64,
    /// ∫ |∇N| dx, the area through which the fluxes at the node flow.
    pub area: f64,
}

impl DiffusionForm<'_> {
    /// The conductivity matrix, K_ab = ∫ k ∇Nₐ·∇N_b dx. The rows of the `dirichlet_dofs` are not yet constrained.
    pub fn matrix(&self, dirichlet_dofs: Vec<Dof>) -> Matrix<1> {
        let layout = self.region_map.mesh.layout();
        let mut matrix = Matrix::new(layout.pattern.clone(), dirichlet_dofs, Vec::new());
        parallel::map(layout.chunks.iter().zip(matrix.chunks_mut()), |(chunk, blocks)| {
            self.assemble_rows(chunk, blocks.as_flattened_mut().as_flattened_mut());
        });
        matrix
    }

    fn assemble_rows(&self, chunk: &RowChunk, entries: &mut [f64]) {
        let columns = self.region_map.mesh.layout().pattern.columns();
        let mut remaining_slots = chunk.slots.as_slice();
        let mut cell_matrix = Vec::new();
        for cell in cells_of(chunk) {
            let nodes = self.region_map.mesh.cells()[cell].nodes();
            self.integrate_cell(cell, &mut cell_matrix);
            let slots = remaining_slots.split_off(..cell_matrix.len()).unwrap_or_default();
            for (a, &node) in nodes.iter().enumerate().filter(|(_, node)| chunk.rows.contains(&(**node as usize))) {
                let row = &mut entries[columns.start(node as usize) - columns.start(chunk.rows.start)..];
                for b in 0..nodes.len() {
                    row[usize::from(slots[a * nodes.len() + b])] += cell_matrix[a.max(b) * nodes.len() + a.min(b)];
                }
            }
        }
    }

    /// Sets the lower triangle of a cell's matrix, which is stored row by row.
    fn integrate_cell(&self, cell: usize, matrix: &mut Vec<f64>) {
        let values = CellValues::new(&self.region_map.mesh, cell, self.rules, self.coordinates);
        let nodes = values.element.nodes.len();
        let mut gradients = [[0.0; 3]; MAX_NODES];
        matrix.clear();
        matrix.resize(nodes * nodes, 0.0);
        for point in values.points() {
            let weight = self.conductivity(cell, &values.element, point.basis) * point.dx;
            for a in 0..nodes {
                gradients[a] = point.shape_gradient(a);
                for b in 0..=a {
                    matrix[a * nodes + b] += weight * dot(gradients[a], gradients[b]);
                }
            }
        }
    }

    /// The fluxes of a field at each node. They are integrated from its gradient, without the matrix.
    pub fn nodal_fluxes(&self, field: &[f64]) -> Vec<NodalFlux> {
        let mut fluxes = vec![NodalFlux::default(); field.len()];
        let chunks = self.region_map.mesh.layout().chunks.iter().zip(fluxes.chunks_mut(chunk_length(field.len())));
        parallel::map(chunks, |(chunk, fluxes)| self.add_fluxes(chunk, field, fluxes));
        fluxes
    }

    fn add_fluxes(&self, chunk: &RowChunk, field: &[f64], fluxes: &mut [NodalFlux]) {
        let magnitude = |[x, y, z]: Vector| x.abs() + y.abs() + z.abs();
        for cell in cells_of(chunk) {
            let values = CellValues::new(&self.region_map.mesh, cell, self.rules, self.coordinates);
            for point in values.points() {
                let conductivity = self.conductivity(cell, &values.element, point.basis);
                let gradient = interpolate_field(&values.element, point.basis, &point.map, field).gradient;
                for (a, &node) in values.element.nodes.iter().enumerate() {
                    let Some(sums) = fluxes.get_mut((node as usize).wrapping_sub(chunk.rows.start)) else { continue };
                    let test_gradient = point.shape_gradient(a);
                    let area = magnitude(test_gradient) * point.dx;
                    sums.net += conductivity * dot(gradient, test_gradient) * point.dx;
                    sums.gross += conductivity * magnitude(gradient) * area;
                    sums.area += area;
                }
            }
        }
    }

    /// The nodal fluxes of the difference between the flux of a field and the recovered flux. They give the field's
    /// discretisation error as [the error forces](super::Assembler::error_forces) give that of a displacement.
    pub fn error_fluxes(&self, field: &[f64]) -> Vec<[f64; 1]> {
        let recovery = PatchRecovery::new(self.region_map, self.rules, 3, &|| self.flux_sampler(field));
        let mesh = &self.region_map.mesh;
        let mut fluxes = vector::zeros(field.len());
        parallel::map(
            mesh.layout().chunks.iter().zip(fluxes.chunks_mut(chunk_length(field.len()))),
            |(chunk, fluxes)| {
                let mut sample = self.flux_sampler(field);
                let mut samples = Samples::default();
                for batch in &chunk.batches {
                    sample(batch, &mut samples);
                    recovery.subtract_from(batch, &mut samples);
                    for (lane, &cell) in batch.cells().iter().enumerate() {
                        let values = CellValues::new(mesh, cell as usize, self.rules, self.coordinates);
                        for (point, flux) in values.points().zip(samples.values.as_chunks::<3>().0) {
                            for (a, &node) in values.element.nodes.iter().enumerate() {
                                if let Some([sum]) = fluxes.get_mut((node as usize).wrapping_sub(chunk.rows.start)) {
                                    *sum += dot(flux.map(|flux| flux.0[lane]), point.shape_gradient(a)) * point.dx;
                                }
                            }
                        }
                    }
                }
            },
        );
        fluxes
    }

    /// For each cell, the L² norm of the difference between the flux of a field and the recovered flux.
    pub fn error_indicators(&self, field: &[f64]) -> Vec<f64> {
        let new_sampler = || self.flux_sampler(field);
        PatchRecovery::new(self.region_map, self.rules, 3, &new_sampler).error_indicators(&new_sampler)
    }

    /// The L² norm of the flux of a field.
    pub fn flux_norm(&self, field: &[f64]) -> f64 {
        let mesh = &self.region_map.mesh;
        let mut sample = self.flux_sampler(field);
        let mut samples = Samples::default();
        let mut norms = Vec::new();
        for batch in CellBatch::group(mesh, 0..mesh.cells().len()) {
            sample(&batch, &mut samples);
            norms.extend(&samples.norms().0[..batch.cells().len()]);
        }
        tipfield_algebra::dense::norm(&norms)
    }

    /// Samples k ∇θ.
    fn flux_sampler<'s>(&'s self, field: &'s [f64]) -> Sampler<'s> {
        Box::new(move |batch, samples| {
            let points = self.rules[batch.shape].weights.len();
            samples.dx.resize(points, Lanes::ZERO);
            samples.values.resize(3 * points, Lanes::ZERO);
            for (lane, cell) in batch.lanes.into_iter().enumerate() {
                let values = CellValues::new(&self.region_map.mesh, cell as usize, self.rules, self.coordinates);
                for (q, point) in values.points().enumerate() {
                    let conductivity = self.conductivity(cell as usize, &values.element, point.basis);
                    let gradient = interpolate_field(&values.element, point.basis, &point.map, field).gradient;
                    samples.dx[q].0[lane] = point.dx;
                    for i in 0..3 {
                        samples.values[3 * q + i].0[lane] = conductivity * gradient[i];
                    }
                }
            }
        })
    }

    #[inline(always)]
    fn conductivity(&self, cell: usize, element: &Element, basis: &Basis) -> f64 {
        let profile = &self.conductivities[self.region_map.region_of(cell)];
        profile.at(&if profile.is_uniform() {
            EvaluationPoint::default()
        } else {
            self.region_map.point_in_element(cell, element, basis)
        })
    }
}

/// The cells that touch the rows of a chunk, in the order of its slots.
fn cells_of(chunk: &RowChunk) -> impl Iterator<Item = usize> {
    chunk.batches.iter().flat_map(CellBatch::cells).map(|&cell| cell as usize)
}

#[cfg(test)]
mod tests {
    use tipfield_algebra::Operator;
    use tipfield_mesh::Block;

    use super::*;

    #[test]
    fn a_linear_field_has_the_energy_of_its_gradient_by_the_matrix_and_by_the_fluxes() {
        let plate = Block::new([2.0, 1.0], [5, 4]).distorted(0.2);
        let solid = Block::new([2.0, 1.0, 1.0], [2, 2, 3]);
        for block in [plate.clone(), plate.simplices(), solid.clone(), solid.simplices()] {
            let mesh = block.mesh().unwrap().raised().unwrap();
            let form = DiffusionForm {
                region_map: &RegionMap::new(&mesh, &[], &[]).unwrap(),
                rules: &QuadratureRules::assembly(3),
                coordinates: Coordinates::Cartesian,
                conductivities: &[Profile::new(|point| 1.0 + point.at[0])],
            };
            let field = Vec::from_iter(mesh.nodes().iter().map(|[x, y, z]| [x + 2.0 * y + 3.0 * z]));
            let mut product = vector::zeros(field.len());
            form.matrix(Vec::new()).apply(&field, &mut product);
            // θ·Kθ = |∇θ|² ∫ k dx, and the integral is 4.
            let square = if mesh.is_solid() { 14.0 } else { 5.0 };
            assert!((vector::dot(&field, &product) - 4.0 * square).abs() < 1e-11);
            for (flux, [product]) in form.nodal_fluxes(field.as_flattened()).iter().zip(product) {
                assert!((flux.net - product).abs() < 1e-12);
            }
        }
    }
}
