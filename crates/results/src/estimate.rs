//! The results of a run as they are reported: with error bars, and with round-off error set to zero.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::scales::STRAIGHT_ANGLE;
use super::{CaseResults, GrowthResults, Key, Measure, Plan, Quantity, Run};

/// A value below this fraction of the largest value of the same [`Measure`] is treated as round-off error.
const ROUND_OFF: f64 = 1e-7;

/// A computed value with an estimate of its discretisation error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    pub value: f64,
    /// The error bar from mesh refinement or, without three levels, from one mesh.
    pub error_bar: Option<f64>,
    /// If the value does not converge under mesh refinement: the rough size of its error, which is no error bar.
    pub rough_error: Option<f64>,
    /// For K and J under a nonlinear law: their spread between the rings, which the error bar does not include.
    pub spread: Option<f64>,
}

impl CaseResults {
    /// An estimate for each of the [`Run::quantities_and_counts`] of a run.
    pub fn estimates(&self, run: &Run) -> IndexMap<String, Estimate> {
        let quantities = run.quantities_and_counts();
        // An output of the constitutive law may override the key of a stress, and have another meaning.
        let kind = |name: &str| {
            let key = Key::parse(name);
            let is_overridden = self.plan.presentation.units.contains_key(key.quantity());
            key.measure().filter(|_| !is_overridden || matches!(key, Key::Reaction { .. } | Key::Moment { .. }))
        };
        let mut largest = HashMap::new();
        for (name, value) in
            quantities.iter().map(|(name, value)| (name.as_str(), *value)).chain(run.history.magnitudes())
        {
            let scale: &mut f64 = largest.entry(kind(name)).or_default();
            *scale = scale.max(value.abs());
        }
        let moment_of_forces = largest.get(&Some(Measure::Force)).copied().unwrap_or_default() * run.size_of_body();
        largest.entry(Some(Measure::Moment)).and_modify(|scale| *scale = scale.max(moment_of_forces));
        largest.insert(Some(Measure::Angle), STRAIGHT_ANGLE);
        let mut estimates = IndexMap::new();
        for (name, value) in quantities {
            let is_round_off = kind(&name).is_some() && value.abs() < ROUND_OFF * largest[&kind(&name)];
            let mut estimate = Estimate::default();
            if !is_round_off {
                let error_bar = run.error_bar(&name);
                estimate = Estimate { value, error_bar, rough_error: None, spread: run.apparent_spread(&name) };
            }
            estimates.insert(name, estimate);
        }
        let is_finest = run.level + 1 == self.plan.levels();
        let sweep = self.plan.runs.get(run.index).map(|planned| &planned.sweep).filter(|_| is_finest);
        for study in self.refinement.iter().filter(|study| Some(&study.sweep) == sweep) {
            if let Some(estimate) = estimates.get_mut(&study.quantity).filter(|estimate| estimate.value != 0.0) {
                if let (None, [.., before, last]) = (study.error_bar, &study.values[..]) {
                    estimate.rough_error = Some((last - before).abs().max(estimate.error_bar.unwrap_or_default()));
                }
                estimate.error_bar = study.error_bar;
            }
        }
        estimates
    }

    /// The [main results](Plan::main_quantities) among [`Self::estimates`].
    pub fn main_estimates(&self, run: &Run) -> IndexMap<String, Estimate> {
        let estimates = self.estimates(run);
        let names = self.plan.main_quantities(run, estimates.keys().cloned());
        names.into_iter().map(|name| (name.clone(), estimates[&name])).collect()
    }
}

impl Plan {
    /// The main results among some quantities of a run, in the order of their importance: those that the case chooses, or
    /// else the values at tips, fronts and probes, the reactions, and the error norms.
    pub fn main_quantities(&self, run: &Run, quantities: impl Iterator<Item = String>) -> Vec<String> {
        let chosen = &self.presentation.quantities;
        let rank = |name: &str| match Key::parse(name) {
            _ if !chosen.is_empty() => chosen.iter().position(|quantity| quantity == name),
            Key::Error("l2" | "h1") | Key::Derived(_) | Key::History { .. } => Some(0),
            Key::Tip { .. } | Key::Contact { name: "largest_slip" | "normal_force", .. } => Some(1),
            Key::Front { quantity, summary, .. } => {
                let shown: &[&str] = if quantity == Quantity::J.key { &["mean"] } else { &["max", "min"] };
                shown.contains(&summary).then_some(1)
            }
            Key::Probe { field, .. } if self.fields.contains_key(field) => Some(1),
            Key::Probe { field, .. } => {
                let is_anti_plane = self.is_anti_plane();
                let stress = if is_anti_plane {
                    &[Quantity::T31, Quantity::T32][..]
                } else if self.is_solid() {
                    &Quantity::STRESS[..]
                } else {
                    &Quantity::STRESS_IN_PLANE
                };
                let mut shown = self.displacement().iter().chain(stress);
                shown.any(|quantity| quantity.key == field).then_some(2)
            }
            Key::Reaction { axis, .. } => (axis == "z" || !self.is_anti_plane()).then_some(3),
            Key::Plain(GrowthResults::CRACK_MEASURE) => Some(1),
            Key::Notch { .. } => Some(5),
            Key::Moment { boundary, .. } => run.reaction_is_couple(boundary).then_some(4),
            _ => None,
        };
        let mut main = Vec::from_iter(quantities.filter(|name| rank(name).is_some()));
        main.sort_by_cached_key(|name| rank(name));
        main
    }
}

impl Run {
    /// The error bar of a quantity from this run alone.
    fn error_bar(&self, quantity: &str) -> Option<f64> {
        match Key::parse(quantity) {
            // On one mesh, the estimate at a probe is only one ingredient of an error bar.
            Key::Probe { .. } if self.adaptation.is_none() => None,
            Key::Derived(_) => self.propagated(quantity, |operand| self.error_bar(operand)).filter(|bar| *bar > 0.0),
            _ => self.estimates.get(quantity).copied(),
        }
    }

    /// The spread between the rings of K or J, or of a quantity that is derived from them, if the law is nonlinear.
    pub fn apparent_spread(&self, quantity: &str) -> Option<f64> {
        match Key::parse(quantity) {
            Key::Tip { index, quantity } => {
                self.tips().get(index).filter(|tip| tip.apparent)?.spread.get(quantity).copied()
            }
            Key::Front { index, quantity, .. } => {
                self.fronts().get(index).filter(|front| front.apparent)?.largest_spread(quantity)
            }
            Key::Notch { index, quantity } => {
                self.notches.get(index).filter(|_| !self.linear)?.spread.get(quantity).copied()
            }
            Key::Derived(_) => self
                .propagated(quantity, |operand| Some(self.apparent_spread(operand).unwrap_or_default()))
                .filter(|spread| *spread > 0.0),
            _ => None,
        }
    }

    fn size_of_body(&self) -> f64 {
        self.body.as_ref().map_or(0.0, |body| body.size)
    }

    /// Whether the reaction moment on a boundary is a couple, such as a torque: larger than the moment that any
    /// reaction force of the run could have within the body.
    fn reaction_is_couple(&self, boundary: &str) -> bool {
        let largest = |values: &[f64]| values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let force = self.reactions.values().map(|force| largest(force)).fold(0.0, f64::max);
        let stress = self.extrema.get(Quantity::MISES.key).map_or(0.0, |range| range.max);
        let moment_of_stress = stress * self.size_of_body().powi(2 + i32::from(self.fronts.is_some()));
        self.moments
            .get(boundary)
            .is_some_and(|moment| largest(moment) > force * self.size_of_body() + ROUND_OFF * moment_of_stress)
    }
}

impl Estimate {
    pub fn new(value: f64, error_bar: Option<f64>) -> Self {
        Self { value, error_bar, ..Self::default() }
    }

    /// A value that does not converge and its rough error, as [rounded](Self::rounded) text.
    pub fn roughly(self, power: i32) -> Option<[String; 2]> {
        Self::new(self.value, self.rough_error).rounded(power)
    }

    /// The value and the error bar as text, both divided by 10^`power`. The error bar is rounded up, to two significant
    /// digits or to the sixth digit of the value.
    pub fn rounded(self, power: i32) -> Option<[String; 2]> {
        const MAX_DIGITS: i32 = 6;
        let [value, bar] = [self.value, self.error_bar.filter(|bar| *bar > 0.0)?].map(|x| x / 10f64.powi(power));
        let last_place = (magnitude(bar) - 1).max(magnitude(value.abs().max(bar)) + 1 - MAX_DIGITS);
        let unit = 10f64.powi(last_place);
        let decimals = (-last_place).max(0) as usize;
        Some(
            [(value / unit).round(), (bar / unit * (1.0 - 1e-12)).ceil()]
                .map(|x| format!("{:.decimals$}", x * unit + 0.0)),
        )
    }
}

/// The decimal exponent of the first significant digit of `value`.
pub fn magnitude(value: f64) -> i32 {
    format!("{value:.12e}").split_once('e').and_then(|(_, power)| power.parse().ok()).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_rounded_to_its_error_bar_which_is_rounded_up() {
        let shown = |value, bar, power| Estimate::new(value, Some(bar)).rounded(power).unwrap().join(" ± ");
        assert_eq!(shown(35312.7, 121.0, 4), "3.531 ± 0.013");
        assert_eq!(shown(1.0, 3e-9, 0), "1.00000 ± 0.00001");
        assert_eq!(shown(-1e-4, 0.2, 0), "0.00 ± 0.20");
        assert_eq!(shown(5432.0, 870.0, 0), "5430 ± 870");
    }
}
