//! Error bars from the three finest levels: Richardson's extrapolation and Roache's grid convergence index.
//!
//! With steps δ₁ and δ₂ between levels that halve h, the order is p = log₂(δ₁/δ₂), and δ₂/(2ᵖ − 1) is still to come.

use tipfield_results::{Plan, Refinement, Run, Trend};

use super::scales::Scales;

/// Roache's factor of safety for three levels.
const SAFETY: f64 = 1.25;
/// Below this order, too much would rest on the extrapolation.
const LEAST_ORDER: f64 = 0.5;
/// Below this order, steps count as not shrinking.
const DIVERGENT_ORDER: f64 = 0.25;
/// Steps below this share of their family's scale are the solver's noise.
const NOISE: f64 = 1e-7;
/// A divergent value still grows by this share of itself on the finest level.
const GROWING: f64 = 0.01;
const STUDIED: [&str; 8] =
    ["probes.", "tips.", "fronts.", "contact.", "extrema.", "readings.", "reactions.", "moments."];

pub(super) fn estimate(plan: &Plan, ladder: &[Run]) -> Vec<Refinement> {
    let levels: Vec<_> = ladder.iter().map(Run::quantities).collect();
    let [.., _, _, finest] = levels.as_slice() else { return Vec::new() };
    let body = ladder.last().and_then(|run| run.body.as_ref());
    let scales = Scales::new(finest.iter().map(|(name, value)| (name.as_str(), *value)), body);
    let mut refinements = Vec::new();
    for (quantity, finest_value) in finest.iter().filter(|(name, _)| STUDIED.iter().any(|kind| name.starts_with(kind)))
    {
        // A coarse level may have no room for K.
        let mut values: Vec<f64> = levels.iter().rev().map_while(|level| level.get(quantity).copied()).collect();
        values.reverse();
        let Some(&last_three) = values.last_chunk() else { continue };
        let Estimate { trend, order, extrapolated, error_bar } =
            classify(last_three, NOISE * scales.of(quantity), 2.0 * plan.order as f64);
        let gci = error_bar.map(|bar| bar / finest_value.abs());
        refinements.push(Refinement {
            sweep: plan.runs[ladder[0].index].sweep.clone(),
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

/// The error bar trusts no order above `best_order`.
fn classify([coarse, middle, fine]: [f64; 3], noise: f64, best_order: f64) -> Estimate {
    let first_step = middle - coarse;
    let last_step = fine - middle;
    if first_step.abs().max(last_step.abs()) <= noise {
        return Estimate { trend: Trend::Settled, order: None, extrapolated: Some(fine), error_bar: Some(noise) };
    }
    let order = Some((first_step / last_step).log2()).filter(|order| order.is_finite());
    if let Some(order) = order.filter(|order| *order >= LEAST_ORDER) {
        let to_come = |order: f64| last_step / (order.exp2() - 1.0);
        return Estimate {
            trend: Trend::Convergent,
            order: Some(order),
            extrapolated: Some(fine + to_come(order)),
            error_bar: Some(SAFETY * to_come(order.min(best_order)).abs()),
        };
    }
    let grows = last_step * fine > 0.0 && last_step.abs() > GROWING * fine.abs();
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
    fn what_does_not_converge_gets_no_bar() {
        let estimates = [of(|h| h.powf(-0.5)), of(|h| h.ln()), of(|h| (h - 0.2).abs())];
        assert!(estimates.iter().all(|found| found.extrapolated.is_none() && found.error_bar.is_none()));
        assert_eq!(estimates.map(|found| found.trend), [Trend::Divergent, Trend::Divergent, Trend::Unresolved]);
        assert_eq!(of(|_| 7.0).trend, Trend::Settled);
    }
}
