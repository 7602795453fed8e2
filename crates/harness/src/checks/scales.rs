//! The scale of a quantity, against which a change counts as small.
//!
//! A component that is zero but for rounding has no scale of its own, so it takes that of its family. A whole family
//! may be rounding too, as the reactions are under a balanced load, or the stresses in a body that expands freely. It
//! then takes the size that the rest of the run would lead one to expect of it.

use std::collections::HashMap;

use tipfield_results::{Body, Key, Measure, Quantity};

/// A family below this share of its expected size is the solver's noise: ten times the default tolerance.
const NEGLIGIBLE: f64 = 1e-7;
/// K in a uniform field is the error of quadrature, which is small but not negligible. Its scale is kept at this share
/// of the expected size, so that a golden file's tolerance stays above the solver's.
const LEAST_INTENSITY: f64 = 0.05;

/// Quantities that share a unit and a cause.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Family {
    Of(Measure),
    /// A quantity with no kin, by its name.
    Alone(String),
}

impl Family {
    /// `outputs` are the law's own names, which may be keys of ours too.
    fn of(quantity: &str, outputs: &[String]) -> Self {
        let name = quantity.trim_end_matches(".max").trim_end_matches(".min").rsplit('.').next().unwrap_or_default();
        let known = match Key::parse(quantity) {
            key @ (Key::Reaction { .. } | Key::Moment { .. } | Key::Contact { .. } | Key::Front { .. }) => {
                Quantity::with_key(key.quantity())
            }
            _ => Quantity::with_key(name),
        };
        let is_taken = Quantity::yields_its_key(name) && outputs.iter().any(|output| output == name);
        match known.filter(|_| !is_taken) {
            None => Self::alone(name.trim_start_matches("exact_")),
            Some(known) => Self::Of(known.measure),
        }
    }

    fn alone(name: &str) -> Self {
        Self::Alone(name.to_owned())
    }
}

/// The scale of each family of quantities in one run.
pub struct Scales {
    of_family: HashMap<Family, f64>,
    outputs: Vec<String>,
}

impl Scales {
    /// Without the `body`, only what the values say of each other can be used.
    pub fn new<'a>(values: impl IntoIterator<Item = (&'a str, f64)>, body: Option<&Body>) -> Self {
        let outputs = body.iter().flat_map(|body| body.outputs.keys().cloned()).collect();
        let mut scales = Self { of_family: HashMap::new(), outputs };
        for (quantity, value) in values {
            let scale = scales.of_family.entry(Family::of(quantity, &scales.outputs)).or_default();
            *scale = scale.max(value.abs());
        }
        if let Some(body) = body {
            scales.expect_from_body(body);
        }
        scales.expect_from_fields(body.map_or(f64::INFINITY, |body| body.size), body.is_some_and(|body| body.is_solid));
        // A moment is what is left of forces that act across the body, and shares their rounding.
        let lever = body.map_or(0.0, |body| body.size);
        let of_forces = lever * scales.get(&Family::Of(Measure::Force));
        let moments = scales.of_family.entry(Family::Of(Measure::Moment)).or_default();
        *moments = moments.max(of_forces);
        scales
    }

    pub fn of(&self, quantity: &str) -> f64 {
        self.get(&Family::of(quantity, &self.outputs))
    }

    fn get(&self, family: &Family) -> f64 {
        self.of_family.get(family).copied().unwrap_or_default()
    }

    /// Gives a family the `expected` size if its own is negligible beside that.
    fn expect(&mut self, family: Family, expected: f64) {
        if expected.is_finite() && self.get(&family) <= NEGLIGIBLE * expected {
            self.of_family.insert(family, expected);
        }
    }

    /// Displacement, strain and stress each imply the others. A rigid motion has only the first, a free expansion the
    /// first two, and a heated body that is held all round only the last.
    fn expect_from_body(&mut self, body: &Body) {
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

    /// The other families follow from those three by their units.
    fn expect_from_fields(&mut self, body_size: f64, is_solid: bool) {
        let displacement = self.get(&Family::Of(Measure::Displacement));
        let strain = self.get(&Family::Of(Measure::Strain));
        let stress = self.get(&Family::Of(Measure::Stress));
        // The length over which the largest strain would give the largest displacement. It is short where the stress is
        // concentrated, so a sharp tip does not pass for a large force.
        let length = (displacement / strain).min(body_size);
        let thickness = if is_solid { length } else { 1.0 };
        self.expect(Family::Of(Measure::Force), stress * length * thickness);
        let intensity = stress * length.sqrt();
        self.expect(Family::Of(Measure::Intensity), intensity);
        if intensity.is_finite() {
            self.of_family.insert(
                Family::Of(Measure::Intensity),
                self.get(&Family::Of(Measure::Intensity)).max(LEAST_INTENSITY * intensity),
            );
        }
        self.expect(Family::Of(Measure::EnergyDensity), stress * strain);
        self.expect(Family::Of(Measure::EnergyReleaseRate), stress * strain * length);
        self.expect(Family::alone("h1"), strain * length * thickness.sqrt());
        self.expect(Family::alone("l2"), displacement * length * thickness.sqrt());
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
    fn a_family_of_rounding_takes_its_scale_from_the_fields() {
        for (quantity, expected) in [("reactions.pin.x", 40.0), ("tips.0.K_I", 20.0), ("tips.0.J", 0.4)] {
            assert!((scale_in_bar(quantity, 1e-12) - expected).abs() < 1e-12, "{quantity}");
        }
    }

    #[test]
    fn a_small_but_real_family_keeps_its_own() {
        assert_eq!(scale_in_bar("reactions.pin.x", 1e-4), 1e-4);
    }

    #[test]
    fn a_stress_alone_gives_a_scale_to_the_displacement() {
        let body = Body { size: 4.0, is_solid: false, modulus: Some(1000.0), ..Body::default() };
        let values = [("largest_displacement", 1e-17), ("extrema.eps22.max", 1e-17), BAR[2]];
        assert_eq!(Scales::new(values, Some(&body)).of("probes.corner.ux"), 0.04);
    }

    #[test]
    fn a_rigid_motion_gives_a_scale_to_every_field() {
        let body =
            Body { size: 4.0, is_solid: false, modulus: Some(1000.0), outputs: [("mises".to_owned(), 7.0)].into() };
        let values = [BAR[0], ("extrema.eps22.max", 1e-17), ("extrema.T22.max", 1e-14), ("extrema.mises.max", 1e-14)];
        let scales = Scales::new(values, Some(&body));
        assert_eq!(["eps11", "T11", "mises"].map(|field| scales.of(field)), [0.01, 10.0, 7.0]);
    }
}
