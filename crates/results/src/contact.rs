//! What contact does along a crack.

use serde::{Deserialize, Serialize};

use super::{Point, Quantity};

/// Columns with a value for each node of a crack. In the plane, slip and shear have the sign of K_II.
///
/// In a solid the slip is its size, there is no `s`, and there are no `parts`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct CrackContact {
    /// The distance from its beginning.
    pub s: Vec<f64>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// In a solid, with the area that each node stands for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub z: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub area: Vec<f64>,
    pub gap: Vec<f64>,
    pub slip: Vec<f64>,
    pub pressure: Vec<f64>,
    pub shear: Vec<f64>,
    pub state: Vec<Touch>,
    /// The stretches of one state, in order. Each ends halfway between two nodes.
    pub parts: Vec<Stretch>,
    /// The integrals of the pressure and of the shear.
    pub normal_force: f64,
    pub shear_force: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Touch {
    Open,
    Sticking,
    Sliding,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Stretch {
    pub state: Touch,
    pub from: f64,
    pub to: f64,
}

impl Touch {
    pub const ALL: [Self; 3] = [Self::Open, Self::Sticking, Self::Sliding];

    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Sticking => "sticking",
            Self::Sliding => "sliding",
        }
    }
}

impl CrackContact {
    /// The single numbers of a crack, each with a quantity that has its unit.
    pub const SUMMARY: [(&str, Quantity); 5] = [
        ("largest_gap", Quantity::UX),
        ("largest_slip", Quantity::UX),
        ("largest_pressure", Quantity::T22),
        ("normal_force", Quantity::REACTION),
        ("shear_force", Quantity::REACTION),
    ];

    /// Those of [`Self::SUMMARY`].
    pub fn summary(&self) -> [f64; 5] {
        let largest = |column: &[f64]| column.iter().fold(0.0, |largest, value| value.abs().max(largest));
        [largest(&self.gap), largest(&self.slip), largest(&self.pressure), self.normal_force, self.shear_force]
    }

    pub fn length_in(&self, state: Touch) -> f64 {
        self.parts.iter().filter(|part| part.state == state).fold(0.0, |length, part| length + part.to - part.from)
    }

    pub fn area_in(&self, state: Touch) -> f64 {
        self.area.iter().zip(&self.state).filter(|(_, own)| **own == state).fold(0.0, |sum, (area, _)| sum + area)
    }

    pub fn ends(&self) -> Option<[Point; 2]> {
        Some([[*self.x.first()?, *self.y.first()?], [*self.x.last()?, *self.y.last()?]])
    }
}
