//! The discretisation error of a steady field that is solved alone, from the recovery of its flux.

use tipfield_algebra::{assembly_chunk_length, dense, parallel, vector};
use tipfield_formula::Lanes;
use tipfield_laws::Need;
use tipfield_mesh::CellBatch;
use tipfield_mesh::geometry::dot;

use super::DiffusionForm;
use super::points::FieldPoints;
use crate::quadrature::CellValues;
use crate::recovery::{PatchRecovery, Sampler, Samples};

impl<const U: usize, const C: usize> DiffusionForm<'_, U, C> {
    /// The nodal fluxes of the difference between the flux of the field and the recovered flux. They give the field's
    /// discretisation error as [the error forces](crate::Assembler::error_forces) give that of a displacement.
    #[inline(never)]
    pub fn error_fluxes(&self) -> Vec<[f64; 1]> {
        let recovery = PatchRecovery::new(self.region_map, self.rules, 3, &|| self.flux_sampler());
        let mesh = &self.region_map.mesh;
        let mut fluxes = vector::zeros(mesh.nodes().len());
        let chunks = mesh.layout().chunks.iter().zip(fluxes.chunks_mut(assembly_chunk_length(mesh.nodes().len())));
        parallel::map(chunks, |(chunk, fluxes)| {
            let mut sample = self.flux_sampler();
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
        });
        fluxes
    }

    /// For each cell, the L² norm of the difference between the flux of the field and the recovered flux.
    #[inline(never)]
    pub fn error_indicators(&self) -> Vec<f64> {
        let new_sampler = || self.flux_sampler();
        PatchRecovery::new(self.region_map, self.rules, 3, &new_sampler).error_indicators(&new_sampler)
    }

    /// The L² norm of the flux of the field.
    #[inline(never)]
    pub fn flux_norm(&self) -> f64 {
        let mesh = &self.region_map.mesh;
        let mut sample = self.flux_sampler();
        let mut samples = Samples::default();
        let mut norms = Vec::new();
        for batch in CellBatch::group(mesh, 0..mesh.cells().len()) {
            sample(&batch, &mut samples);
            norms.extend(&samples.norms().0[..batch.cells().len()]);
        }
        dense::norm(&norms)
    }

    /// Samples k ∇θ.
    fn flux_sampler(&self) -> Sampler<'_> {
        let mut points = FieldPoints::new(self.laws);
        Box::new(move |batch, samples| {
            // The conductivity was checked at the points of the solve. It is still computed where it is not above zero.
            let _ = self.gather(batch, Need::Stress, &mut points);
            samples.dx.clone_from(&points.solid.dx);
            samples.values.resize(3 * points.at.len(), Lanes::ZERO);
            for (flux, point) in samples.values.as_chunks_mut::<3>().0.iter_mut().zip(&points.at) {
                *flux = point.gradients[0].map(|component| point.conductivity(0).value * component);
            }
        })
    }
}
