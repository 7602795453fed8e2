//! The element loop with the law linearised about a state that each Gauss point keeps.
//!
//! With that state (ε*, T*) and its tangent D, the stress in the weak form is T* + D (ε − ε*). So the strain ε of the
//! displacement may lie anywhere, even where the law does not hold.

use std::array::from_fn;

use tipfield_algebra::{Matrix, parallel};
use tipfield_formula::{Lanes, vectorised};
use tipfield_laws::{Need, Points};
use tipfield_mesh::RowChunk;

use super::scatter::Rows;
use super::trust_region::{Change, ReferenceScales, norm};
use super::{Assembler, GaussPoints, scatter_batch};
use crate::body::BatchLaw;

/// A first state has the largest of these shares of its strain that leaves the law's domain some room.
const SHARES: [f64; 6] = [1.0, 0.98, 0.9, 0.7, 0.4, 0.1];
/// That room. Nearer a limit, an interpolated strain says nothing of the stress.
const ROOM: f64 = 1.01;

/// A state on the law for each Gauss point, chunk by chunk and batch by batch.
pub struct MaterialStates<const C: usize> {
    chunks: Vec<Vec<Points<C>>>,
    reference: ReferenceScales,
    /// Whether any displacement has been solved for with them.
    is_used: bool,
}

impl<const C: usize> Assembler<'_, C> {
    /// States near the strains of `u`. A point with no strain, or with none that the law allows, starts at rest.
    #[inline(never)]
    pub fn states_near<const U: usize>(&self, u: &[[f64; U]], reference: ReferenceScales) -> MaterialStates<C> {
        let of_chunk = |chunk: &RowChunk| {
            let mut points = GaussPoints::default();
            let mut of_batch = Vec::new();
            let mut states = Vec::with_capacity(chunk.batches.iter().map(|b| self.rules[b.shape].weights.len()).sum());
            for batch in &chunk.batches {
                self.gather_strains(batch, u, &mut points);
                let law = self.law(batch);
                reference.at_rest(&law, &mut of_batch);
                move_near(&law, &points.states, &mut of_batch);
                states.append(&mut of_batch);
            }
            states
        };
        MaterialStates { chunks: parallel::map(&self.mesh.layout().chunks, of_chunk), reference, is_used: false }
    }

    /// Moves the states toward the strains of `u`, and assembles with the law linearised about them.
    ///
    /// Returns the misfit: the most that a linearised stress differs from its state's, as a share of that.
    #[inline(never)]
    pub fn add_linearised_forces<const U: usize>(
        &self,
        states: &mut MaterialStates<C>,
        u: &[[f64; U]],
        forces: &mut [[f64; U]],
        tangent: &mut Matrix<U>,
    ) -> f64 {
        let MaterialStates { chunks, reference, is_used } = states;
        let tasks = self.tasks(forces, Some(tangent)).into_iter().zip(chunks);
        let misfits = parallel::map(tasks, |(rows, states)| {
            vectorised(
                #[inline(always)]
                || self.linearise_chunk(u, states, *is_used, reference, rows),
            )
        });
        let misfit = misfits.into_iter().fold(0.0, f64::max);
        *is_used = true;
        misfit
    }

    #[inline(always)]
    fn linearise_chunk<const U: usize>(
        &self,
        u: &[[f64; U]],
        mut later_states: &mut [Points<C>],
        should_move: bool,
        reference: &ReferenceScales,
        mut rows: Rows<U>,
    ) -> f64 {
        let mut points = GaussPoints::default();
        let mut targets = Vec::new();
        let mut misfit = Lanes::ZERO;
        for batch in rows.batches() {
            self.gather_strains(batch, u, &mut points);
            let states = later_states.split_off_mut(..points.states.len()).unwrap_or_default();
            if should_move {
                let law = self.law(batch);
                reference.at_rest(&law, &mut targets);
                for ((point, state), target) in points.states.iter().zip(&*states).zip(&mut targets) {
                    *target = reference.target(state, &point.strain, target);
                }
                law.project(states, &targets);
            }
            for (point, state) in points.states.iter_mut().zip(states) {
                let change = Change::along_tangent(state, &point.strain);
                point.stress = from_fn(|i| state.stress[i] + change.stress[i]);
                point.tangent = state.tangent;
                misfit = misfit.zip(norm(&change.stress) / (norm(&state.stress) + reference.stress), f64::max);
            }
            scatter_batch(batch, &points, Need::StressAndTangent, &mut rows);
        }
        misfit.0.into_iter().fold(0.0, f64::max)
    }
}

/// Moves each of `states` to the largest share of its point's strain that the law allows, if there is one.
fn move_near<const C: usize>(law: &BatchLaw, points: &[Points<C>], states: &mut [Points<C>]) {
    let mut waiting: Vec<Lanes> =
        points.iter().map(|point| norm(&point.strain).select(Lanes::ONE, Lanes::ZERO)).collect();
    for share in SHARES {
        if waiting.iter().all(|lanes| *lanes == Lanes::ZERO) {
            break;
        }
        let [tried, further] = [share, ROOM * share].map(|share| {
            let scaled = |point: &Points<C>| Points { strain: point.strain.map(|e| share * e), ..Points::default() };
            let mut tried: Vec<Points<C>> = points.iter().map(scaled).collect();
            law.evaluate(&mut tried, Need::StressAndTangent);
            tried
        });
        for q in 0..points.len() {
            let taken = tried[q].margin.least(further[q].margin).select(waiting[q], Lanes::ZERO);
            states[q].assign_where(taken, &tried[q]);
            waiting[q] = waiting[q] - taken;
        }
    }
}
