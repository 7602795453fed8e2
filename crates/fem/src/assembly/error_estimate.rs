//! The ingredients of a goal-oriented estimate of the discretisation error.
//!
//! Let Q be a result, such as a stress intensity factor, and z the solution of its adjoint problem. The error in Q is
//! the work of the stress error of u on the strain error of z. [Patch recovery](crate::recovery) estimates both errors,
//! and it is self-adjoint, so
//!
//! ```text
//! Q(u) − Q(uₕ) ≈ ∫ (Tₕ − T*) : ε(zₕ) dx = f·zₕ = Q′ K⁻¹ f,          fₐ = ∫ (Tₕ − T*) ∇Nₐ dx
//! ```
//!
//! where K is the Jacobian. The correction K⁻¹ f does not depend on Q. So one linear solve gives the error of every
//! result, and no adjoint problem is solved.

use tipfield_algebra::{parallel, vector};
use tipfield_formula::Lanes;
use tipfield_laws::{Need, Tensor};
use tipfield_mesh::{CellBatch, CellPoint};

use super::{Assembler, GaussPoints, scatter_batch};
use crate::recovery::{PatchRecovery, Sampler, Samples};

/// A tensor field that is computed from a displacement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TensorField {
    Strain,
    Stress,
}

impl<const C: usize> Assembler<'_, C> {
    /// The nodal forces f of the difference between the stress of `u` and the recovered stress. They are not finite if
    /// the strain leaves the domain of the law.
    #[inline(never)]
    pub fn error_forces<const U: usize>(&self, u: &[[f64; 3]]) -> Vec<[f64; U]> {
        let recovery = self.recover(u, TensorField::Stress);
        let mut forces = vector::zeros(u.len());
        parallel::map(self.split_into_chunks(&mut forces, None), |mut rows| {
            let mut points = GaussPoints::default();
            let mut samples = Samples::default();
            for batch in rows.batches() {
                self.sample(batch, u, TensorField::Stress, &mut points, &mut samples);
                recovery.subtract_from(batch, &mut samples);
                for (state, stress) in points.states.iter_mut().zip(samples.values.as_chunks().0) {
                    state.stress = *stress;
                }
                scatter_batch(batch, &points, Need::Stress, &mut rows);
            }
        });
        forces
    }

    /// For each cell, the L² norm of the difference between a field of `u` and the recovered field.
    #[inline(never)]
    pub fn error_indicators(&self, u: &[[f64; 3]], field: TensorField) -> Vec<f64> {
        self.recover(u, field).error_indicators(&|| self.sampler(u, field))
    }

    /// The recovered strain of `u` at some points.
    #[inline(never)]
    pub fn recovered_strains(&self, u: &[[f64; 3]], points: &[CellPoint]) -> Vec<Tensor> {
        let recovery = self.recover(u, TensorField::Strain);
        points.iter().map(|point| Tensor::from_slice(&recovery.at(*point))).collect()
    }

    fn recover(&self, u: &[[f64; 3]], field: TensorField) -> PatchRecovery<'_> {
        PatchRecovery::new(&self.body.region_map, self.rules, C, &|| self.sampler(u, field))
    }

    fn sampler<'s>(&'s self, u: &'s [[f64; 3]], field: TensorField) -> Sampler<'s> {
        let mut points = GaussPoints::default();
        Box::new(move |batch, samples| self.sample(batch, u, field, &mut points, samples))
    }

    fn sample(
        &self,
        batch: &CellBatch,
        u: &[[f64; 3]],
        field: TensorField,
        points: &mut GaussPoints<C>,
        samples: &mut Samples,
    ) {
        samples.values.clear();
        if field == TensorField::Strain {
            self.gather_strains(batch, u, points);
            samples.values.extend(points.states.iter().flat_map(|state| state.strain));
        } else if self.gather(batch, u, Need::Stress, points).is_ok() {
            points.states.iter().for_each(|state| samples.values.extend_from_slice(&state.stress));
        } else {
            samples.values.resize(C * points.dx.len(), Lanes::splat(f64::NAN));
        }
        samples.dx.clone_from(&points.dx);
    }
}
