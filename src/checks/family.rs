//! The scale of a quantity, against which a change counts as small.
//!
//! A component that is zero but for rounding has no scale of its own, so it takes that of its kind.

use std::collections::HashMap;

/// The largest size in each family of quantities.
pub struct Scales(HashMap<String, f64>);

impl Scales {
    pub fn new<'a>(values: impl IntoIterator<Item = (&'a str, f64)>) -> Self {
        let mut scales = HashMap::<String, f64>::new();
        for (quantity, value) in values {
            let scale = scales.entry(family(quantity).to_owned()).or_default();
            *scale = scale.max(value.abs());
        }
        Self(scales)
    }

    pub fn of(&self, quantity: &str) -> f64 {
        self.0.get(family(quantity)).copied().unwrap_or_default()
    }
}

fn family(quantity: &str) -> &str {
    let name = quantity.trim_end_matches(".max").trim_end_matches(".min").rsplit('.').next().unwrap_or_default();
    match name {
        _ if quantity.starts_with("reactions.") => "a force",
        "T11" | "T22" | "T33" | "T21" => "a stress",
        "eps11" | "eps22" | "eps33" | "eps21" | "tr_eps" => "a strain",
        "ux" | "uy" | "largest_displacement" => "a displacement",
        "K_I" | "K_II" | "sqrt_2pi_r_T22" | "sqrt_2pi_r_T21" => "an intensity",
        "s" | "x" | "y" | "r" => "a length",
        name => name.trim_start_matches("exact_"),
    }
}
