//! Initial guesses for a fit, which work in any system of units.
//!
//! A law file does not say which parameters are moduli, stresses, strains or ratios. Each parameter is therefore tried
//! at the magnitudes that the data suggest for all of these kinds, and at the values that the file mentions.

use tipfield_formula::{LawDefinition, Parameter};

use crate::data::Test;
use crate::least_squares::{Evaluation, Problem};
use crate::svd::Spectrum;

const RANDOM_STARTS: usize = 6;
/// The number of random perturbations of a minimum that are evaluated.
const DRAWS: usize = 400;
/// The number of the best perturbations from which the fit restarts.
const ESCAPES: usize = 8;
/// A perturbation is discarded if its residuals exceed this multiple of the strains, because a linearised step then
/// predicts nothing.
const NEAR: f64 = 3.0;
/// The fit is insensitive to a parameter if doubling it would change the strains by less than this fraction.
const IDLE: f64 = 1e-3;
/// A row for which the law gives no strain counts as a residual of this multiple of the norm of all data.
const PENALTY: f64 = 1e3;

/// The largest stress and strain of the data.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub stress: f64,
    pub strain: f64,
}

impl Sizes {
    pub fn of(tests: &[Test]) -> Self {
        let stress = tests.iter().flat_map(|test| &test.rows).map(|row| row.stress.norm()).fold(0.0, f64::max);
        Self { stress, strain: tests.iter().flat_map(Test::readings).map(f64::abs).fold(0.0, f64::max) }
    }
}

/// The initial guesses, each with values for all parameters of the law. `known` holds the fixed values, and the guesses
/// that the user gave.
pub(crate) fn starts(problem: &Problem, law: &LawDefinition, known: &[Option<f64>]) -> Vec<Vec<f64>> {
    let sizes = Sizes::of(problem.tests);
    let choices = Vec::from_iter((0..known.len()).map(|place| candidates(law, place, sizes)));
    let mut unknown = problem.free.to_vec();
    unknown.retain(|&place| known[place].is_none());

    // The user's own guess comes first, so it wins a tie.
    let plain = Vec::from_iter((0..known.len()).map(|place| known[place].unwrap_or(choices[place][0])));
    let mut starts = vec![improved(problem, plain.clone(), &unknown, &choices)];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..RANDOM_STARTS {
        let mut start = plain.clone();
        let mut order = problem.free.to_vec();
        random.shuffle(&mut order);
        // Half of the parameters get random values, and the other half are then optimised to suit them.
        let (drawn, suited) = order.split_at(order.len() / 2);
        for &place in drawn {
            start[place] = choices[place][random.usize(..choices[place].len())];
        }
        let start = improved(problem, start, suited, &choices);
        if !starts.contains(&start) {
            starts.push(start);
        }
    }
    starts
}

/// Initial guesses that may lead from a local minimum to a better one.
///
/// Most laws reduce to Hooke's law when some parameter is far from its true value. That fits better than a rough guess,
/// and it is a plateau that no step leaves. So the insensitive parameters, and one other, get new random values. Each
/// sample is ranked by the sum of squares that would remain after a Gauss–Newton step, not by its current sum of
/// squares.
pub(crate) fn escapes(problem: &Problem, law: &LawDefinition, from: &Evaluation) -> Vec<Vec<f64>> {
    let sizes = Sizes::of(problem.tests);
    let choices = Vec::from_iter(problem.free.iter().map(|&place| candidates(law, place, sizes)));
    let is_at_work = at_work(problem, from);
    let mut random = fastrand::Rng::with_seed(1);
    let mut draws = Vec::new();
    for _ in 0..DRAWS {
        let mut values = from.values.clone();
        let other = random.usize(..choices.len());
        for j in (0..choices.len()).filter(|&j| !is_at_work[j] || j == other) {
            values[problem.free[j]] = choices[j][random.usize(..choices[j].len())];
        }
        if !draws.contains(&values) {
            draws.push(values);
        }
    }
    let left_after_a_step = |at: &Evaluation| {
        let spectrum = Spectrum::of(&at.jacobian, &at_work(problem, at))?;
        Some(at.sum_of_squares() - spectrum.project(&at.residuals).squared_norm_l2())
    };
    let near = draws.iter().filter_map(|values| problem.evaluate(values));
    let near = near.filter(|at| at.residuals.norm_l2() < NEAR * problem.size);
    let mut ranked = Vec::from_iter(near.filter_map(|at| Some((left_after_a_step(&at)?, at.values))));
    ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    ranked.into_iter().take(ESCAPES).map(|(_, values)| values).collect()
}

fn at_work(problem: &Problem, at: &Evaluation) -> Vec<bool> {
    let least = IDLE * problem.size;
    let effect = |j: usize| at.jacobian.col(j).norm_l2() * at.values[problem.free[j]].abs();
    (0..problem.free.len()).map(|j| effect(j) > least).collect()
}

/// The candidate values of one parameter, with the most likely first. The list is never empty.
fn candidates(law: &LawDefinition, place: usize, Sizes { stress, strain }: Sizes) -> Vec<f64> {
    let parameter = &law.parameters[place];
    let modulus = stress / strain;
    let ratios = [0.25, 0.0, 0.1, 0.4, 1.0, 2.0, 5.0];
    let stresses = [modulus, modulus / 3.0, 3.0 * modulus, stress, stress / 3.0, 3.0 * stress];
    let inverses = [1.0 / stress, 0.1 / stress, 0.2 / strain, -0.2 / strain];
    let strains = [strain, strain / 2.0, strain / 5.0, strain / 10.0, 1.5 * strain, 3.0 * strain];
    let mut values = Vec::from_iter(parameter.default);
    // A parameter that must be positive is most likely a modulus.
    if parameter.lower().is_some_and(|bound| bound.value == 0.0 && !bound.is_allowed) {
        values.push(modulus);
    }
    values.extend(parameter.example.into_iter().chain(ratios).chain(stresses).chain(inverses).chain(strains));
    values.extend(law.points.iter().map(|point| point.parameters[place]));
    values.extend(within_range(parameter));
    let mut distinct = Vec::new();
    for value in values {
        if parameter.check(value).is_ok() && !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    distinct
}

fn within_range(parameter: &Parameter) -> Vec<f64> {
    match (parameter.lower(), parameter.upper()) {
        (Some(lower), Some(upper)) => {
            [0.5, 0.2, 0.8].map(|share| lower.value + share * (upper.value - lower.value)).into()
        }
        (Some(lower), None) => vec![lower.value + lower.value.abs().max(1.0)],
        (None, Some(upper)) => vec![upper.value - upper.value.abs().max(1.0)],
        (None, None) => Vec::new(),
    }
}

/// A coordinate search: sets each parameter of `indices` in turn to its best candidate value, in two passes.
fn improved(problem: &Problem, mut values: Vec<f64>, places: &[usize], choices: &[Vec<f64>]) -> Vec<f64> {
    let mut least = misfit(problem, &values);
    for &place in places.iter().chain(places) {
        let mut trial = values.clone();
        let current = values[place];
        for &choice in choices[place].iter().filter(|choice| **choice != current) {
            trial[place] = choice;
            let found = misfit(problem, &trial);
            if found < least {
                least = found;
                values[place] = choice;
            }
        }
    }
    values
}

/// The sum of squares, with a penalty for each row without a strain. The penalty guides a search into the law's domain.
fn misfit(problem: &Problem, values: &[f64]) -> f64 {
    let Some(predictions) = problem.predictions(values) else { return f64::INFINITY };
    let penalty = (PENALTY * problem.size).powi(2);
    let mut sum = 0.0;
    for (test, predictions) in problem.tests.iter().zip(predictions) {
        for (row, prediction) in test.rows.iter().zip(predictions) {
            for (gauge, measured) in test.gauges.iter().zip(&row.strains) {
                let Some(measured) = measured else { continue };
                let miss = prediction.as_ref().map(|prediction| gauge.reading(prediction.strain) - measured);
                sum += miss.map_or(penalty, |miss| (miss * miss).min(penalty));
            }
        }
    }
    sum
}
