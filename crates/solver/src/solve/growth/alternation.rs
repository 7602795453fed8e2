//! The alternation (staggered iteration) between equilibrium and the damage equation, with its convergence criterion.

use tipfield_algebra::{dense, parallel, vector};
use tipfield_newton::{SolverStatistics, timed};

use super::acceleration::Acceleration;
use super::elasticity::Elasticity;
use crate::certificate::ratio;
use crate::damage::{DamageData, DamageEquation, Marking};
use crate::problem::{BAND_DAMAGE, DAMAGE, DamageModel, Step};
use crate::solve::{Settings, SolveError};

const MAX_ALTERNATIONS: usize = 10_000;
/// The alternation has converged if no damage changes by more than this multiple of the solver's tolerance, relative to
/// the largest damage. The product is kept within `TOLERANCE_RANGE`.
const TOLERANCE_FACTOR: f64 = 100.0;
const TOLERANCE_RANGE: [f64; 2] = [1e-10, 1e-6];
/// The tolerance of equilibrium is this fraction of the last change, and at most `LOOSEST_TOLERANCE`.
const FORCING: f64 = 1e-3;
const LOOSEST_TOLERANCE: f64 = 1e-4;
/// After a change below this multiple of the tolerance, the next iterate may be the last, so it is solved in full.
const LAST_CHANGE_FACTOR: f64 = 100.0;
/// Once a material softens, the first changes of each unknown are perturbed by up to this fraction. In a symmetric or
/// uniform problem the iteration could otherwise stay at an unstable state, or leave it only by round-off error.
const PERTURBATION: f64 = 0.03;
/// An extrapolation from the earlier steps is used up to this change of the damage. A larger one could pass a stable state.
const MAX_PREDICTION: f64 = 0.02;

/// The progress of the alternation in one step.
pub(super) struct Alternation {
    /// The unknowns of the damage.
    pub damage: Vec<f64>,
    pub count: usize,
    /// The last largest change of the damage, or before the first one its estimate, relative to the largest damage.
    change: f64,
}

impl Alternation {
    pub fn new(data: &DamageData, step: &Step) -> Self {
        let earlier = data.space.select(&step.fields[DAMAGE].earlier);
        let guess = data.space.select(&step.fields[DAMAGE].guess);
        let predicted = largest(&dense::difference(&guess, &earlier));
        let is_used = step.growth.is_restart || (data.growth.is_accelerated && predicted <= MAX_PREDICTION);
        let (start, change) = match is_used && predicted > 0.0 {
            true => (&guess, PERTURBATION * ratio(predicted, largest(&guess))),
            false => (&earlier, f64::INFINITY),
        };
        let mut alternation = Self { damage: earlier.clone(), count: 0, change };
        alternation.advance(data, start, start);
        alternation
    }

    /// Iterates until convergence, or until the mesh is too coarse. In that case it returns the bisections of each cell.
    pub fn run(
        &mut self,
        data: &DamageData,
        elasticity: &mut dyn Elasticity,
        settings: &Settings,
        statistics: &mut SolverStatistics,
    ) -> Result<Option<Vec<u8>>, SolveError> {
        let tolerance = (TOLERANCE_FACTOR * settings.tolerance).clamp(TOLERANCE_RANGE[0], TOLERANCE_RANGE[1]);
        let mut driving_forces = |state: &Self| {
            let loose = (!state.may_be_last(tolerance)).then(|| (FORCING * state.change).min(LOOSEST_TOLERANCE));
            elasticity.solve(data.space.interpolate(&state.damage).into(), loose).map(|forces| data.acting(forces))
        };
        // The first solve builds a preconditioner, which leaves a core free.
        let (first_forces, equation) = parallel::join(|| driving_forces(self), || DamageEquation::new(data));
        let (mut equation, mut forces) = (equation?, first_forces?);
        let marking = Marking::new(data, &equation);
        let mut acceleration = Acceleration::default();
        while self.count < MAX_ALTERNATIONS {
            self.count += 1;
            let may_be_last = self.may_be_last(tolerance);
            let image = timed(&mut statistics.linear, || equation.solve(&forces, &self.damage));
            if let Some(bisections) = marking.as_ref().and_then(|marking| marking.bisections(&image, &forces)) {
                return Ok(Some(bisections));
            }
            let change = dense::difference(&image, &self.damage);
            self.change = ratio(largest(&change), largest(&image));
            if may_be_last && self.change <= tolerance {
                return Ok(None);
            }
            let accelerated = data.growth.is_accelerated.then(|| acceleration.next(&self.damage, &change));
            self.advance(data, accelerated.as_ref().unwrap_or(&image), &image);
            forces = driving_forces(self)?;
        }
        Err(SolveError::Uncertified(format!(
            "equilibrium and the damage equation were solved in turn {MAX_ALTERNATIONS} times without convergence"
        )))
    }

    fn may_be_last(&self, tolerance: f64) -> bool {
        self.change <= LAST_CHANGE_FACTOR * tolerance
    }

    /// Moves to the `next` damage, within the bounds, and at most half of the way from the `image` of the last one to 1.
    fn advance(&mut self, data: &DamageData, next: &[f64], image: &[f64]) {
        let is_softening = data.growth.model == DamageModel::At1 || largest(image) > BAND_DAMAGE;
        let perturbation = if is_softening && self.count <= 1 { PERTURBATION } else { 0.0 };
        let mut random = fastrand::Rng::with_seed(0);
        for (i, damage) in self.damage.iter_mut().enumerate() {
            let [lower, upper] = data.bounds[i];
            let perturbed = next[i] + perturbation * (2.0 * random.f64() - 1.0) * (next[i] - *damage);
            *damage = perturbed.min(image[i].max(image[i].midpoint(1.0))).clamp(lower, upper);
        }
    }
}

fn largest(values: &[f64]) -> f64 {
    vector::max_norm::<1>(values.as_chunks().0)
}
