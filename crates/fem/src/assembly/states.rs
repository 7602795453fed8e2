//! The element loop with the constitutive law linearised about a state that is stored at each Gauss point.
//!
//! With that state (ε*, T*) and its tangent stiffness D, the stress in the weak form is T* + D (ε − ε*). So the strain
//! ε of the displacement may have any value, even outside the domain of the law.

use std::array::from_fn;

use tipfield_algebra::{Matrix, parallel};
use tipfield_formula::{Lanes, vectorised};
use tipfield_laws::{Need, Points};
use tipfield_mesh::RowChunk;

use super::scatter::ChunkRows;
use super::trust_region::{Increment, ReferenceScales, norm};
use super::{Assembler, GaussPoints, scatter_batch};
use crate::body::BatchLaw;

/// The fractions of the strain that are tried for an initial state. The largest one that lies safely inside the domain
/// of the law is used.
const STRAIN_FRACTIONS: [f64; 6] = [1.0, 0.98, 0.9, 0.7, 0.4, 0.1];
/// The strain of an initial state must stay in the domain of the law when it is multiplied by this factor. Closer to a
/// limiting strain, an interpolated strain gives no useful estimate of the stress.
const DOMAIN_SAFETY_FACTOR: f64 = 1.01;

/// A state that satisfies the constitutive law at each Gauss point, stored chunk by chunk and batch by batch.
pub struct MaterialStates<const C: usize> {
    chunks: Vec<Vec<Points<C>>>,
    scales: ReferenceScales,
    /// Whether the states have been used in an assembly. The first assembly does not update them.
    is_used: bool,
}

impl<const C: usize> Assembler<'_, C> {
    /// Initial states near the strains of `u`. A point starts at zero strain if it has no strain, or if no trial
    /// fraction of its strain is in the domain of the law.
    #[inline(never)]
    pub fn states_near<const U: usize>(&self, u: &[[f64; U]], scales: ReferenceScales) -> MaterialStates<C> {
        let of_chunk = |chunk: &RowChunk| {
            let mut points = GaussPoints::default();
            let mut batch_states = Vec::new();
            let mut states = Vec::with_capacity(chunk.batches.iter().map(|b| self.rules[b.shape].weights.len()).sum());
            for batch in &chunk.batches {
                self.gather_strains(batch, u, &mut points);
                let law = self.law(batch);
                scales.zero_strain_states(&law, &mut batch_states);
                move_toward_strains(&law, &points.states, &mut batch_states);
                states.append(&mut batch_states);
            }
            states
        };
        MaterialStates { chunks: parallel::map(&self.mesh.layout().chunks, of_chunk), scales, is_used: false }
    }

    /// Moves the states toward the strains of `u`, and assembles with the law linearised about them.
    ///
    /// Returns the stress mismatch: the largest difference between a linearised stress and the stress of its state,
    /// relative to the norm of that stress plus the reference stress.
    #[inline(never)]
    pub fn add_linearised_forces<const U: usize>(
        &self,
        states: &mut MaterialStates<C>,
        u: &[[f64; U]],
        forces: &mut [[f64; U]],
        tangent: &mut Matrix<U>,
    ) -> f64 {
        let MaterialStates { chunks, scales, is_used } = states;
        let tasks = self.split_into_chunks(forces, Some(tangent)).into_iter().zip(chunks);
        let mismatches = parallel::map(tasks, |(rows, states)| {
            vectorised(
                #[inline(always)]
                || self.linearise_chunk(u, states, *is_used, scales, rows),
            )
        });
        let mismatch = mismatches.into_iter().fold(0.0, f64::max);
        *is_used = true;
        mismatch
    }

    #[inline(always)]
    fn linearise_chunk<const U: usize>(
        &self,
        u: &[[f64; U]],
        mut remaining_states: &mut [Points<C>],
        should_update: bool,
        scales: &ReferenceScales,
        mut rows: ChunkRows<U>,
    ) -> f64 {
        let mut points = GaussPoints::default();
        let mut targets = Vec::new();
        let mut mismatch = Lanes::ZERO;
        for batch in rows.batches() {
            self.gather_strains(batch, u, &mut points);
            let states = remaining_states.split_off_mut(..points.states.len()).unwrap_or_default();
            if should_update {
                let law = self.law(batch);
                scales.zero_strain_states(&law, &mut targets);
                for ((point, state), target) in points.states.iter().zip(&*states).zip(&mut targets) {
                    *target = scales.target(state, &point.strain, target);
                }
                law.project(states, &targets);
            }
            for (point, state) in points.states.iter_mut().zip(states) {
                let increment = Increment::along_tangent(state, &point.strain);
                point.stress = from_fn(|i| state.stress[i] + increment.stress[i]);
                point.tangent = state.tangent;
                mismatch = mismatch.zip(norm(&increment.stress) / (norm(&state.stress) + scales.stress), f64::max);
            }
            scatter_batch(batch, &points, Need::StressAndTangent, &mut rows);
        }
        mismatch.0.into_iter().fold(0.0, f64::max)
    }
}

/// Moves each of `states` to the largest trial fraction of its point's strain that is in the domain of the law, if
/// there is one.
fn move_toward_strains<const C: usize>(law: &BatchLaw, points: &[Points<C>], states: &mut [Points<C>]) {
    let mut pending: Vec<Lanes> =
        points.iter().map(|point| norm(&point.strain).select(Lanes::ONE, Lanes::ZERO)).collect();
    for fraction in STRAIN_FRACTIONS {
        if pending.iter().all(|lanes| *lanes == Lanes::ZERO) {
            break;
        }
        let [trial, enlarged] = [fraction, DOMAIN_SAFETY_FACTOR * fraction].map(|fraction| {
            let scaled = |point: &Points<C>| Points { strain: point.strain.map(|e| fraction * e), ..Points::default() };
            let mut trial: Vec<Points<C>> = points.iter().map(scaled).collect();
            law.evaluate(&mut trial, Need::StressAndTangent);
            trial
        });
        for q in 0..points.len() {
            let accepted = trial[q].margin.least(enlarged[q].margin).select(pending[q], Lanes::ZERO);
            states[q].assign_where(accepted, &trial[q]);
            pending[q] = pending[q] - accepted;
        }
    }
}
