//! Tests that the confidence intervals contain the true parameters as often as they claim.

use rayon::prelude::*;
use tipfield_laws::Law;

use super::synthetic::*;
use crate::fit::conclude;
use crate::least_squares::Problem;
use crate::model::Model;
use crate::{CovarianceMethod, Fit, TerminationReason, Test};

const FITS: u64 = 1000;
/// The number of data sets that are also fitted without an initial guess. Such a fit takes much longer, and must give
/// the same result.
const SEARCHED: u64 = 3;

fn fitted_from(truth: &[f64], law: &Law, model: &Model, tests: &[Test]) -> Fit {
    let free = Vec::from_iter(0..truth.len());
    let problem = Problem::new(model, tests, &law.definition().parameters, &free);
    conclude(&problem, &[problem.minimise(problem.evaluate(truth).unwrap())])
}

fn binomial_deviation(chance: f64, trials: usize) -> f64 {
    f64::sqrt(chance * (1.0 - chance) / trials as f64)
}

/// Asserts that the coverage probability is 68% for one standard error, and 95% for the confidence interval.
fn assert_covers(
    name: &str,
    closed_form: ClosedForm,
    truth: &[f64],
    noise: Noise,
    rows: usize,
    method: CovarianceMethod,
) {
    let law = Law::shipped(name).unwrap();
    let model = Model::new(law.definition(), &Vec::from_iter(0..truth.len()), 1e-3);
    let fits = Vec::from_par_iter((0..FITS).into_par_iter().map(|seed| {
        let mut laboratory = Laboratory::new(closed_form, truth, noise, seed);
        let tests = [laboratory.test(UNIAXIAL, -50.0, rows), laboratory.test(HYDROSTATIC, -60.0, rows)];
        let found = fitted_from(truth, &law, &model, &tests);
        if seed < SEARCHED {
            let searched = fitted(name, &vec![FREE; truth.len()], &tests);
            assert!(searched.values.iter().zip(&found.values).all(|(a, b)| (a / b - 1.0).abs() < 1e-5));
        }
        found
    }));
    assert!(fits.iter().filter(|found| has_trend(found)).count() <= 5, "noise is taken for a trend");
    for (j, truth) in truth.iter().enumerate() {
        let mut covered = [0.0; 2];
        for found in &fits {
            let uncertainty = found.uncertainty.as_ref().unwrap();
            assert_eq!((found.termination, uncertainty.method), (TerminationReason::Minimum, method));
            for (covered, radius) in covered.iter_mut().zip([uncertainty.standard_error(j), uncertainty.half_width(j)])
            {
                *covered += f64::from((found.values[j] - truth).abs() <= radius.unwrap()) / FITS as f64;
            }
        }
        println!("{name}, parameter {j}: {covered:.3?}");
        for (covered, claimed) in covered.into_iter().zip([0.683, 0.95]) {
            let binomial = binomial_deviation(claimed, fits.len());
            assert!((covered - claimed).abs() < 3.0 * binomial, "{name}, parameter {j}: {covered} for {claimed}");
        }
    }
}

#[test]
#[ignore = "slow"]
fn errors_cover_the_truth_for_an_explicit_law() {
    assert_covers("density-dependent", density_dependent, &ROCK, gauge_noise(1e-5), 25, CovarianceMethod::Jackknife);
}

#[test]
#[ignore = "slow"]
fn errors_cover_the_truth_for_an_implicit_law() {
    let truth = [3e4, 0.2, 1.5, 0.02];
    assert_covers("strain-limiting", strain_limiting, &truth, gauge_noise(3e-6), 25, CovarianceMethod::Jackknife);
}

#[test]
#[ignore = "slow"]
fn errors_cover_the_truth_when_noise_grows_with_the_load() {
    let noise = Noise { strain: 1e-6, relative_strain: 0.01, relative_stress: 0.0 };
    assert_covers("density-dependent", density_dependent, &ROCK, noise, 40, CovarianceMethod::Jackknife);
}

/// An error that includes a bias is not a standard deviation, so only a lower bound on its coverage is tested.
#[test]
#[ignore = "slow"]
fn intervals_allow_for_the_bias_of_noisy_stresses() {
    let law = Law::shipped("density-dependent").unwrap();
    let model = Model::new(law.definition(), &[0, 1, 2], 1e-3);
    let noise = Noise { strain: 1e-6, relative_strain: 0.0, relative_stress: 0.01 };
    let fits = Vec::from_par_iter((0..FITS / 4).into_par_iter().map(|seed| {
        let test = Laboratory::new(density_dependent, &ROCK, noise, seed).test(UNIAXIAL, -50.0, 400);
        fitted_from(&ROCK, &law, &model, &[test])
    }));
    let [mut bias, mut estimated, mut covered] = [0.0; 3];
    for Fit { values, uncertainty, .. } in &fits {
        let uncertainty = uncertainty.as_ref().unwrap();
        bias += values[2] - ROCK[2];
        estimated += uncertainty.relative_bias(2).unwrap() * uncertainty.standard_error(2).unwrap();
        covered += f64::from((values[2] - ROCK[2]).abs() <= uncertainty.half_width(2).unwrap()) / fits.len() as f64;
    }
    assert!((estimated / bias - 1.0).abs() < 0.3, "{estimated} for {bias}");
    assert!(covered > 0.95 - 3.0 * binomial_deviation(0.95, fits.len()), "{covered}");
}

#[test]
#[ignore = "slow"]
fn errors_cover_the_truth_with_few_rows() {
    assert_covers("density-dependent", density_dependent, &ROCK, gauge_noise(1e-5), 6, CovarianceMethod::EqualNoise);
}
