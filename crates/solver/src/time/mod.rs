//! The state of a history, and the implicit time steps that start from it.
//!
//! The scheme is the backward differentiation formula of second order (BDF2), which damps a sudden load. With the ratio ω
//! of a step Δt to the one before it, the content m of each unknown of a field satisfies
//!
//! ```text
//! mₙ₊₁ + θ (flux − sources)ₙ₊₁ = mₙ + ω²/(1 + 2ω) (mₙ − mₙ₋₁),          θ = Δt (1 + ω)/(1 + 2ω)
//! ```
//!
//! The first step has ω = 0, which is the backward Euler method. The content does not jump under a sudden load, so the
//! scheme needs no solution at the start.

mod growth;
mod initial;
mod transfer;

pub use growth::GrowthRecord;
use serde::{Deserialize, Serialize};
use tipfield_algebra::{Strategy, dense, vector};
use tipfield_mesh::geometry::Vector;
pub use transfer::MeshChange;

use crate::problem::{FieldStep, GrowthStep, SolidGuess, Step};
use crate::solution::Solution;

/// The number of time levels that are kept. Three give a quadratic extrapolation.
const KEPT_LEVELS: usize = 3;
/// Errors are measured against at least this fraction of the largest magnitude that the history has had.
const MIN_SCALE_FRACTION: f64 = 1e-3;
/// The local error of BDF2 is this fraction of its difference from the quadratic extrapolation (Milne's device).
const LOCAL_ERROR_FRACTION: f64 = 2.0 / 11.0;
/// Diffusion damps the local errors of earlier steps. With this power of the time, the sum of those after a sudden load
/// falls as the square of the step, as the true error does.
const ERROR_DECAY_EXPONENT: i32 = 3;
/// The smallest range of a field, as a fraction of its magnitude. A smaller variation may be the solver's error.
const MIN_RELATIVE_RANGE: f64 = 1e-4;

/// All that later steps need from the earlier ones. It changes only when a converged step is committed.
#[derive(Clone, Serialize, Deserialize)]
pub struct State {
    /// The latest time levels, beginning with the newest.
    levels: Vec<TimeLevel>,
    fields: Vec<FieldRecord>,
    largest_force: f64,
    largest_displacement: f64,
    #[serde(with = "StoredStrategy")]
    strategy: Strategy,
    growth: Option<GrowthRecord>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Strategy")]
enum StoredStrategy {
    Multigrid,
    Aggregation,
    Cholesky,
    Lu,
}

#[derive(Clone, Serialize, Deserialize)]
struct TimeLevel {
    time: f64,
    u: Vec<Vector>,
    contact_forces: Vec<Vector>,
    /// The nodal values of each field.
    fields: Vec<Vec<f64>>,
    /// For each field, the content of each unknown. A steady field has an empty list.
    contents: Vec<Vec<f64>>,
}

/// The data of one field that belong to the whole history.
#[derive(Clone, Serialize, Deserialize)]
struct FieldRecord {
    lumping: Vec<f64>,
    /// The minimum and the maximum so far.
    range: [f64; 2],
    /// The estimated error that the steps so far have left in the field.
    time_error: f64,
}

impl FieldRecord {
    fn include(&mut self, values: &[f64]) {
        self.range = values.iter().fold(self.range, |[min, max], value| [min.min(*value), max.max(*value)]);
    }

    fn magnitude(&self) -> f64 {
        self.range[1].max(-self.range[0])
    }
}

impl State {
    pub fn time(&self) -> f64 {
        self.levels[0].time
    }

    /// The length of the last step, if there has been one.
    pub fn last_step(&self) -> Option<f64> {
        Some(self.time() - self.levels.get(1)?.time)
    }

    pub fn has_transient_field(&self) -> bool {
        self.levels[0].contents.iter().any(|contents| !contents.is_empty())
    }

    pub fn growth(&self) -> Option<&GrowthRecord> {
        self.growth.as_ref()
    }

    pub fn largest_displacement(&self) -> f64 {
        self.largest_displacement
    }

    /// The difference between the largest and the smallest value that a field has had.
    pub fn range_of(&self, field: usize) -> f64 {
        let record = &self.fields[field];
        (record.range[1] - record.range[0]).max(MIN_RELATIVE_RANGE * record.magnitude())
    }

    /// The estimated error of the time steps in a field, as a fraction of its [range](Self::range_of). A steady field has
    /// none.
    pub fn time_errors(&self) -> impl Iterator<Item = f64> {
        self.fields.iter().zip(&self.levels[0].contents).enumerate().map(|(field, (record, contents))| {
            if record.time_error > 0.0 && !contents.is_empty() { record.time_error / self.range_of(field) } else { 0.0 }
        })
    }

    /// The step from this state to `time`. At the start, a step of zero length gives the immediate response to the loads.
    pub fn step_to(&self, time: f64, may_be_cut: bool) -> Step {
        let latest = &self.levels[0];
        let length = time - latest.time;
        let ratio = self.last_step().map_or(0.0, |last| length / last);
        let weights = self.extrapolation_weights(time);
        let mut fields = Vec::new();
        for (field, record) in self.fields.iter().enumerate() {
            let of_change = ratio * ratio / (1.0 + 2.0 * ratio);
            let is_transient = !latest.contents[field].is_empty();
            fields.push(FieldStep {
                earlier: latest.fields[field].as_slice().into(),
                guess: self.combination(&weights, |level| &level.fields[field]),
                stored: self.combination(&[1.0 + of_change, -of_change], |level| &level.contents[field]),
                flux_weight: if is_transient { length * (1.0 + ratio) / (1.0 + 2.0 * ratio) } else { 1.0 },
                lumping: record.lumping.clone(),
                min_magnitude: MIN_SCALE_FRACTION * record.magnitude(),
            });
        }
        let extrapolated = |vectors: fn(&TimeLevel) -> &[Vector]| {
            self.combination(&weights, |level| vectors(level).as_flattened()).as_chunks().0.to_vec()
        };
        let mut step = Step {
            earlier_u: latest.u.clone(),
            guess: (self.largest_displacement > 0.0).then(|| SolidGuess {
                u: extrapolated(|level| &level.u),
                contact_forces: extrapolated(|level| &level.contact_forces),
            }),
            fields,
            growth: GrowthStep::default(),
            min_force: MIN_SCALE_FRACTION * self.largest_force,
            min_displacement: MIN_SCALE_FRACTION * self.largest_displacement,
            strategy: self.strategy,
            may_be_cut,
        };
        self.growth.iter().for_each(|growth| growth.prepare(&mut step, time));
        step
    }

    /// The weights of Lagrange's extrapolation from the levels after the start, where the solution may jump.
    ///
    /// The extrapolation is quadratic with a transient field, which is smooth in time, and with a growing crack, where that
    /// saves alternations. It uses no level from before the crack's last jump. Any other history may have a kink at each
    /// step, so its extrapolation is linear.
    fn extrapolation_weights(&self, time: f64) -> Vec<f64> {
        let later = self.levels.iter().map(|level| level.time).take_while(|time| *time > 0.0);
        let count = match self.growth() {
            Some(growth) => growth.steps_since_jump.map_or(KEPT_LEVELS, |steps| steps + 1),
            None => KEPT_LEVELS - usize::from(!self.has_transient_field()),
        };
        let times = Vec::from_iter(later.take(count));
        let weight = |own: &f64| {
            times.iter().filter(|other| *other != own).map(|other| (time - other) / (own - other)).product::<f64>()
        };
        if times.is_empty() { vec![1.0] } else { times.iter().map(weight).collect() }
    }

    /// The weighted sum of some values over the latest levels. It has the length of the newest level's values.
    fn combination(&self, weights: &[f64], values: impl Fn(&TimeLevel) -> &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; values(&self.levels[0]).len()];
        for (level, weight) in self.levels.iter().zip(weights) {
            dense::add_scaled(&mut sum, *weight, values(level));
        }
        sum
    }

    /// Advances the state to the certified `solution` of a step to `time`.
    pub fn commit(&mut self, time: f64, solution: &Solution) {
        let equations = solution.equations();
        let problem = &equations.problem;
        let mut level = TimeLevel {
            time,
            u: solution.u.clone(),
            contact_forces: solution.contact_forces().to_vec(),
            fields: problem.fields.iter().map(|field| field.to_vec()).collect(),
            contents: problem.field_reports.iter().map(|report| report.contents.clone()).collect(),
        };
        self.largest_force = self.largest_force.max(equations.external_force_norm(1.0, &solution.reactions));
        self.largest_displacement = self.largest_displacement.max(vector::max_norm(&solution.u));
        let weights = self.extrapolation_weights(time);
        let damping = if time > 0.0 { (self.time() / time).powi(ERROR_DECAY_EXPONENT) } else { 0.0 };
        for (field, values) in level.fields.iter().enumerate() {
            let mut difference = self.combination(&weights, |level| &level.fields[field]);
            dense::add_scaled(&mut difference, -1.0, values);
            let local_error = LOCAL_ERROR_FRACTION * vector::max_norm::<1>(difference.as_chunks().0);
            let record = &mut self.fields[field];
            record.include(values);
            record.time_error = damping * record.time_error + local_error;
        }
        if let (Some(growth), Some(report)) = (&mut self.growth, &solution.damage) {
            growth.commit(&self.levels[0], solution, report);
        }
        // One hard step must not make all later ones use the most costly solver.
        let most_costly = if problem.mesh.is_solid() { Strategy::Aggregation } else { Strategy::Cholesky };
        if self.largest_displacement > 0.0 {
            self.strategy = solution.statistics().strategy.min(most_costly);
        }
        if time == self.time() {
            // Nothing flows in a step of zero length.
            level.contents = self.levels.remove(0).contents;
        }
        self.levels.insert(0, level);
        self.levels.truncate(KEPT_LEVELS);
    }

    /// The state in a binary form, which keeps every bit. Only the same build of tipfield reads it.
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_allocvec(self).unwrap_or_default()
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }
}
