//! What a user should know before trusting a fit that passes.

use indexmap::IndexMap;
use tipfield_results::text::{assignments, exact, number, rounded};
use tipfield_results::{Code, Fitted, Warning};

use super::{Correlated, Study, correlated_after, listed};

/// Above this correlation, fixing one parameter would shrink the other's error more than tenfold.
const ENTANGLED: f64 = 0.995;
/// A bias below this share of the standard error changes that by less than a tenth.
const NOTABLE_BIAS: f64 = 0.4;

pub(super) fn of_fit(study: &Study, fitted: &IndexMap<String, Fitted>) -> Vec<Warning> {
    let fit = &study.fit;
    let mut doubts = Vec::new();
    for (j, found) in fitted.values().enumerate() {
        doubts.extend(of_parameter(study, j, found));
        for Correlated { first, second, correlation } in correlated_after(fitted, j) {
            if correlation.abs() > ENTANGLED {
                doubts.push(Code::ParametersCorrelated.warning(format!(
                    "The data can hardly tell `{first}` and `{second}` apart: their correlation is {correlation:.4}"
                )));
            }
        }
    }
    let share_of_bias = |j: usize| fit.uncertainty.as_ref()?.share_of_bias(j);
    let biased = Vec::from_iter(fitted.keys().enumerate().filter(|(j, _)| share_of_bias(*j) > Some(NOTABLE_BIAS)));
    if !biased.is_empty() {
        doubts.push(Code::NoisyStress.warning(format!(
            "The stresses are noisy, which biases {}. The errors allow for that; means over several rows would lessen it",
            listed(biased.into_iter().map(|(_, name)| name))
        )));
    }
    if let Some(rival) = &fit.rival {
        let values = fitted.keys().cloned().zip(fit.free.iter().map(|&place| rounded(rival[place], 4)));
        let values = assignments(&values.collect());
        doubts.push(
            Code::RivalMinimum.warning(format!(
                "Another minimum fits as well, at {values}. A start with `--set` chooses between them"
            )),
        );
    }
    if let Some(widening) = fit.uncertainty.as_ref().and_then(|uncertainty| uncertainty.widening) {
        doubts.push(Code::ResidualTrend.warning(format!(
            "The residuals follow a trend, so the law misses something in the data, or their noise is not independent \
             from row to row. The errors are widened {} times for that, and are rough",
            number(widening, 2)
        )));
    }
    doubts
}

fn of_parameter(study: &Study, j: usize, found: &Fitted) -> Vec<Warning> {
    let parameter = study.parameter(j);
    let name = &parameter.name;
    let Some([from, to]) = found.interval else { return Vec::new() };
    let interval = format!("its 95% interval runs from {} to {}", number(from, 3), number(to, 3));
    let mut doubts = Vec::new();
    if (from..=to).contains(&0.0) && parameter.check(0.0).is_ok() {
        doubts.push(
            Code::ParameterNotSignificant
                .warning(format!("The data do not show that `{name}` differs from zero: {interval}")),
        );
    }
    if let Some(bound) = study.fit.bounds_reached[j].filter(|bound| bound.is_allowed) {
        doubts.push(
            Code::ParameterAtBound.warning(format!(
                "`{name}` lies at its bound, {}, and the data would take it beyond",
                exact(bound.value)
            )),
        );
    } else if doubts.is_empty() && (parameter.check(from).is_err() || parameter.check(to).is_err()) {
        doubts.push(Code::ParameterAtBound.warning(format!(
            "`{name}` must be {}, and {interval}, so its error is rough",
            parameter.range_in_words()
        )));
    }
    doubts
}
