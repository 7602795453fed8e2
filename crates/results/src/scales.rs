//! The reference scale of a quantity, relative to which a change counts as small.
//!
//! A component that is only round-off error has no scale of its own, so it takes the scale of its family: the
//! quantities of the same kind. A whole family may also be round-off error, as the reactions are under a
//! self-equilibrated load, or the stresses in a body that expands freely. That family then takes the scale that the
//! other results of the run imply.

use std::collections::HashMap;

use super::{BodyScales, History, Key, Measure, Quantity, Run};

/// A family below this fraction of its expected scale is solver error. The value is ten times the default tolerance.
const NEGLIGIBLE: f64 = 1e-7;
/// The minimum scale of the stress intensity factor K, as a fraction of its expected scale. In a uniform field K is
/// quadrature error, which is small but not negligible. The minimum keeps a golden file's tolerance above the solver's.
const MIN_INTENSITY_FRACTION: f64 = 0.05;

/// The scale of every angle, in degrees.
pub(crate) const STRAIGHT_ANGLE: f64 = 180.0;

/// Quantities that share a unit and a cause.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Family {
    Of(Measure),
    /// A quantity that belongs to no other family, identified by its name.
    Named(String),
}

impl Family {
    /// The family of a quantity. `outputs` are the names of the law's outputs, which may override built-in keys.
    fn of(quantity: &str, outputs: &[String]) -> Self {
        let name = quantity.trim_end_matches(".max").trim_end_matches(".min").rsplit('.').next().unwrap_or_default();
        let known = match Key::parse(quantity) {
            key @ (Key::Reaction { .. }
            | Key::Moment { .. }
            | Key::Displacement { .. }
            | Key::Contact { .. }
            | Key::Tip { .. }
            | Key::Front { .. }) => Quantity::with_key(key.quantity()),
            Key::Energy(_) => return Self::named(Run::STRAIN_ENERGY),
            Key::Notch { .. } => return Self::named("notches."),
            key @ Key::History { .. } if key.is_time() => return Self::named(History::TIME),
            Key::History { column, .. } => return Self::of(column, outputs),
            Key::Derived(_) | Key::Content(_) => return Self::named(quantity),
            _ => Quantity::with_key(name),
        };
        let is_overridden = Quantity::is_overridable(name) && outputs.iter().any(|output| output == name);
        match known.filter(|_| !is_overridden) {
            None => Self::named(name.trim_start_matches("exact_")),
            Some(known) => Self::Of(known.measure),
        }
    }

    fn named(name: &str) -> Self {
        Self::Named(name.to_owned())
    }
}

/// The scale of each family of quantities in one run.
pub struct Scales {
    by_family: HashMap<Family, f64>,
    outputs: Vec<String>,
}

impl Scales {
    /// Computes the scales of a run. Without the `body`, they are derived only from the relations between the values.
    pub fn new<'a>(values: impl IntoIterator<Item = (&'a str, f64)>, body: Option<&BodyScales>) -> Self {
        let outputs = body.iter().flat_map(|body| body.outputs.keys().cloned()).collect();
        let mut scales = Self { by_family: HashMap::new(), outputs };
        for (quantity, value) in values {
            let scale = scales.by_family.entry(Family::of(quantity, &scales.outputs)).or_default();
            *scale = scale.max(value.abs());
        }
        if let Some(body) = body {
            scales.expect_from_body(body);
        }
        scales.expect_from_fields(body.map_or(f64::INFINITY, |body| body.size), body.is_some_and(|body| body.is_solid));
        // A moment is a sum of forces times lever arms across the body, so it inherits the round-off error of the
        // forces.
        let lever = body.map_or(0.0, |body| body.size);
        let moment_of_forces = lever * scales.get(&Family::Of(Measure::Force));
        let moments = scales.by_family.entry(Family::Of(Measure::Moment)).or_default();
        *moments = moments.max(moment_of_forces);
        scales.by_family.insert(Family::Of(Measure::Angle), STRAIGHT_ANGLE);
        for (quantity, inherited) in body.iter().flat_map(|body| &body.derived) {
            let scale = scales.by_family.entry(Family::named(quantity)).or_default();
            *scale = scale.max(*inherited);
        }
        scales
    }

    /// The scales of a run. They cover its whole history, since the last step may have no load.
    pub fn of_run(run: &Run) -> Self {
        let quantities = run.quantities();
        let values = quantities.iter().map(|(name, value)| (name.as_str(), *value));
        Self::new(values.chain(run.history.magnitudes()), run.body.as_ref())
    }

    pub fn of(&self, quantity: &str) -> f64 {
        self.get(&Family::of(quantity, &self.outputs))
    }

    fn get(&self, family: &Family) -> f64 {
        self.by_family.get(family).copied().unwrap_or_default()
    }

    /// Gives a family the `expected` scale if its own scale is negligible in comparison.
    fn expect(&mut self, family: Family, expected: f64) {
        if expected.is_finite() && self.get(&family) <= NEGLIGIBLE * expected {
            self.by_family.insert(family, expected);
        }
    }

    /// Derives the scales of displacement, strain and stress from one another. A rigid-body motion has only
    /// displacement, a free expansion has no stress, and a heated, fully constrained body has only stress.
    fn expect_from_body(&mut self, body: &BodyScales) {
        self.expect(Family::Of(Measure::Strain), self.get(&Family::Of(Measure::Displacement)) / body.size);
        if let Some(modulus) = body.modulus {
            self.expect(Family::Of(Measure::Strain), self.get(&Family::Of(Measure::Stress)) / modulus);
            self.expect(Family::Of(Measure::Stress), self.get(&Family::Of(Measure::Strain)) * modulus);
        }
        self.expect(Family::Of(Measure::Displacement), self.get(&Family::Of(Measure::Strain)) * body.size);
        for (output, size) in &body.outputs {
            self.expect(Family::of(output, &self.outputs), *size);
        }
    }

    /// Derives the scales of the other families from displacement, strain and stress, by dimensional analysis.
    fn expect_from_fields(&mut self, body_size: f64, is_solid: bool) {
        let displacement = self.get(&Family::Of(Measure::Displacement));
        let strain = self.get(&Family::Of(Measure::Strain));
        let stress = self.get(&Family::Of(Measure::Stress));
        // The length over which the largest strain would give the largest displacement. It is short where the stress is
        // concentrated, so a sharp tip does not imply a large force.
        let length = (displacement / strain).min(body_size);
        let thickness = if is_solid { length } else { 1.0 };
        self.expect(Family::Of(Measure::Force), stress * length * thickness);
        let intensity = stress * length.sqrt();
        self.expect(Family::Of(Measure::Intensity), intensity);
        if intensity.is_finite() {
            self.by_family.insert(
                Family::Of(Measure::Intensity),
                self.get(&Family::Of(Measure::Intensity)).max(MIN_INTENSITY_FRACTION * intensity),
            );
        }
        self.expect(Family::Of(Measure::EnergyDensity), stress * strain);
        self.expect(Family::Of(Measure::EnergyReleaseRate), stress * strain * length);
        self.expect(Family::named(Run::STRAIN_ENERGY), stress * strain * length * length * thickness);
        self.expect(Family::named("h1"), strain * length * thickness.sqrt());
        self.expect(Family::named("l2"), displacement * length * thickness.sqrt());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A bar of length 4 under a stress of 10, with a modulus of 1000.
    const BAR: [(&str, f64); 3] =
        [("largest_displacement", 0.04), ("extrema.eps22.max", 0.01), ("extrema.T22.max", 10.0)];

    fn scale_in_bar(quantity: &str, value: f64) -> f64 {
        Scales::new(BAR.into_iter().chain([(quantity, value)]), None).of(quantity)
    }

    #[test]
    fn a_family_of_round_off_errors_takes_its_scale_from_the_fields() {
        for (quantity, expected) in [("reactions.pin.x", 40.0), ("tips.0.K_I", 20.0), ("tips.0.J", 0.4)] {
            assert!((scale_in_bar(quantity, 1e-12) - expected).abs() < 1e-12, "{quantity}");
        }
    }

    #[test]
    fn a_small_but_real_family_keeps_its_own_scale() {
        assert_eq!(scale_in_bar("reactions.pin.x", 1e-4), 1e-4);
    }

    #[test]
    fn a_stress_alone_gives_a_scale_to_the_displacement() {
        let body = BodyScales { size: 4.0, is_solid: false, modulus: Some(1000.0), ..BodyScales::default() };
        let values = [("largest_displacement", 1e-17), ("extrema.eps22.max", 1e-17), BAR[2]];
        assert_eq!(Scales::new(values, Some(&body)).of("probes.corner.ux"), 0.04);
    }

    #[test]
    fn a_rigid_motion_gives_a_scale_to_every_field() {
        let body = BodyScales {
            size: 4.0,
            is_solid: false,
            modulus: Some(1000.0),
            outputs: [("mises".to_owned(), 7.0)].into(),
            ..BodyScales::default()
        };
        let values = [BAR[0], ("extrema.eps22.max", 1e-17), ("extrema.T22.max", 1e-14), ("extrema.mises.max", 1e-14)];
        let scales = Scales::new(values, Some(&body));
        assert_eq!(["eps11", "T11", "mises"].map(|field| scales.of(field)), [0.01, 10.0, 7.0]);
    }
}
