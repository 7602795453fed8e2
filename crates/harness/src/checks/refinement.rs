//! Error bars from the three finest levels: Richardson extrapolation and Roache's grid convergence index.
//!
//! Each level halves h. With the changes δ₁ and δ₂ between levels, the observed order of convergence is
//! p = log₂(δ₁/δ₂), and the extrapolation adds δ₂/(2ᵖ − 1) to the finest value.
//!
//! Errors of opposite sign can cancel on one level, which makes δ₂ too small and p too high. So the error bar limits
//! both, and it is never smaller than what the finest mesh alone suggests.

use tipfield_results::{Key, Plan, Refinement, Run, Scales, Trend};

/// Roache's factor of safety for three levels.
const SAFETY_FACTOR: f64 = 1.25;
/// The minimum observed order for Richardson extrapolation. Below it, the correction is too large to be reliable.
const MIN_ORDER: f64 = 0.5;
/// Below this observed order, the changes between levels do not count as decreasing.
const DIVERGENT_ORDER: f64 = 0.25;
/// With a crack, every result converges as h in the end, whatever the element.
const MAX_ORDER_WITH_CRACK: f64 = 1.0;
/// The error bar is at least this fraction of the estimate from the finest mesh, which has a factor of safety of 2 or
/// more.
const SINGLE_MESH_FRACTION: f64 = 0.8;
/// A change below this fraction of its family's scale is solver error.
const SOLVER_ERROR: f64 = 1e-7;
/// A divergent value still grows by this fraction of itself on the finest level.
const MIN_DIVERGENT_GROWTH: f64 = 0.01;
const QUANTITY_PREFIXES: [&str; 13] = [
    "probes.",
    "tips.",
    "fronts.",
    "notches.",
    "contact.",
    "extrema.",
    "readings.",
    "reactions.",
    "moments.",
    "derived.",
    "content.",
    "history.",
    Run::STRAIN_ENERGY,
];

pub(super) fn estimate(plan: &Plan, runs: &[Run]) -> Vec<Refinement> {
    let levels: Vec<_> = runs.iter().map(Run::quantities).collect();
    let ([.., _, _, finest], [.., finest_run]) = (levels.as_slice(), runs) else { return Vec::new() };
    let has_crack = !(finest_run.tips().is_empty() && finest_run.fronts().is_empty());
    let max_order = if has_crack { MAX_ORDER_WITH_CRACK } else { plan.max_order().unwrap_or(plan.order + 1) as f64 };
    let scales = Scales::of_run(finest_run);
    let mut refinements = Vec::new();
    // The time of an extreme is that of a listed step, so it does not converge.
    let converges =
        |name: &str| QUANTITY_PREFIXES.iter().any(|kind| name.starts_with(kind)) && !Key::parse(name).is_time();
    for (quantity, finest_value) in finest.iter().filter(|(name, _)| converges(name)) {
        // A coarse level may have no integration domain for the stress intensity factor K.
        let mut values: Vec<f64> = levels.iter().rev().map_while(|level| level.get(quantity).copied()).collect();
        values.reverse();
        let Some(&last_three) = values.last_chunk() else { continue };
        // The error of a notch intensity falls as h^2λ, which is little faster than for a crack.
        let max_order = if quantity.starts_with("notches.") { MAX_ORDER_WITH_CRACK } else { max_order };
        let Estimate { trend, order, extrapolated, mut error_bar } =
            classify(last_three, SOLVER_ERROR * scales.of(quantity), max_order);
        let own_estimate = |quantity: &str| finest_run.estimates.get(quantity).copied();
        let from_operands = finest_run.propagated(quantity, |operand| Some(own_estimate(operand).unwrap_or_default()));
        if let (Trend::Convergent, Some(bar), Some(estimate)) =
            (trend, &mut error_bar, from_operands.or(own_estimate(quantity)))
        {
            *bar = bar.max(SINGLE_MESH_FRACTION * estimate);
        }
        let gci = error_bar.map(|bar| bar / finest_value.abs());
        refinements.push(Refinement {
            sweep: plan.runs[runs[0].index].sweep.clone(),
            quantity: quantity.clone(),
            values,
            trend,
            order,
            extrapolated,
            error_bar,
            gci: gci.filter(|gci| gci.is_finite() && trend == Trend::Convergent),
        });
    }
    refinements
}

struct Estimate {
    trend: Trend,
    order: Option<f64>,
    extrapolated: Option<f64>,
    error_bar: Option<f64>,
}

/// Classifies the trend of the values on three levels. The error bar uses an order of at most `max_order`.
fn classify([coarse, middle, fine]: [f64; 3], solver_error: f64, max_order: f64) -> Estimate {
    let first_change = middle - coarse;
    let last_change = fine - middle;
    if first_change.abs().max(last_change.abs()) <= solver_error {
        return Estimate {
            trend: Trend::Settled,
            order: None,
            extrapolated: Some(fine),
            error_bar: Some(solver_error),
        };
    }
    let order = Some((first_change / last_change).log2()).filter(|order| order.is_finite());
    if let Some(order) = order.filter(|order| *order >= MIN_ORDER) {
        let credible_change = last_change.abs().max(first_change.abs() / (max_order + 1.0).exp2());
        return Estimate {
            trend: Trend::Convergent,
            order: Some(order),
            extrapolated: Some(fine + last_change / (order.exp2() - 1.0)),
            error_bar: Some(SAFETY_FACTOR * credible_change / (order.min(max_order).exp2() - 1.0)),
        };
    }
    let grows = last_change * fine > 0.0 && last_change.abs() > MIN_DIVERGENT_GROWTH * fine.abs();
    let diverges = grows && order.is_some_and(|order| order < DIVERGENT_ORDER);
    let trend = if diverges { Trend::Divergent } else { Trend::Unresolved };
    Estimate { trend, order, extrapolated: None, error_bar: None }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(value: impl Fn(f64) -> f64) -> Estimate {
        classify([0.4, 0.2, 0.1].map(value), 1e-9, 2.0)
    }

    #[test]
    fn a_power_law_is_extrapolated_exactly() {
        let Estimate { trend, order, extrapolated, error_bar } = of(|h| 3.0 + h * h);
        assert_eq!(trend, Trend::Convergent);
        for (found, expected) in [(order, 2.0), (extrapolated, 3.0), (error_bar, 1.25 * 0.01)] {
            assert!((found.unwrap() - expected).abs() < 1e-12);
        }
    }

    #[test]
    fn a_value_that_does_not_converge_has_no_error_bar() {
        let estimates = [of(|h| h.powf(-0.5)), of(|h| h.ln()), of(|h| (h - 0.2).abs())];
        assert!(estimates.iter().all(|found| found.extrapolated.is_none() && found.error_bar.is_none()));
        assert_eq!(estimates.map(|found| found.trend), [Trend::Divergent, Trend::Divergent, Trend::Unresolved]);
        assert_eq!(of(|_| 7.0).trend, Trend::Settled);
    }
}
