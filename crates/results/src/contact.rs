//! The results of frictional contact between the faces of a crack.

use serde::{Deserialize, Serialize};

use super::{Point, Quantity};

/// The contact results of one crack, as columns with a value for each node. In a plane body, the slip and the shear
/// traction have the sign of K_II.
///
/// In a solid, `slip`, `shear` and `shear_force` are magnitudes, and `s` and `parts` are empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct CrackContact {
    /// The arc length from the start of the crack.
    pub s: Vec<f64>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The z coordinate of each node. It is empty in a plane body.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub z: Vec<f64>,
    /// The tributary area of each node. It is empty in a plane body.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub area: Vec<f64>,
    pub gap: Vec<f64>,
    pub slip: Vec<f64>,
    pub pressure: Vec<f64>,
    pub shear: Vec<f64>,
    pub state: Vec<ContactState>,
    /// The intervals of constant contact state, in order along the crack. An interval ends halfway between two nodes.
    pub parts: Vec<ContactInterval>,
    /// The integral of the contact pressure over the crack.
    pub normal_force: f64,
    /// The integral of the shear traction over the crack.
    pub shear_force: f64,
}

/// The contact state of a node on a crack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ContactState {
    Open,
    Sticking,
    Sliding,
}

/// An interval of arc length along a crack, on which the contact state is constant.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ContactInterval {
    pub state: ContactState,
    pub from: f64,
    pub to: f64,
}

impl ContactState {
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
    /// The names of a crack's scalar contact results. Each name is paired with a quantity that has the same unit.
    pub const SUMMARY: [(&str, Quantity); 5] = [
        ("largest_gap", Quantity::UX),
        ("largest_slip", Quantity::UX),
        ("largest_pressure", Quantity::T22),
        ("normal_force", Quantity::REACTION),
        ("shear_force", Quantity::REACTION),
    ];

    /// The values of the results that [`Self::SUMMARY`] names.
    pub fn summary(&self) -> [f64; 5] {
        let largest = |column: &[f64]| column.iter().fold(0.0, |largest, value| value.abs().max(largest));
        [largest(&self.gap), largest(&self.slip), largest(&self.pressure), self.normal_force, self.shear_force]
    }

    pub fn length_in(&self, state: ContactState) -> f64 {
        self.parts.iter().filter(|part| part.state == state).fold(0.0, |length, part| length + part.to - part.from)
    }

    pub fn area_in(&self, state: ContactState) -> f64 {
        self.area
            .iter()
            .zip(&self.state)
            .filter(|(_, node_state)| **node_state == state)
            .fold(0.0, |sum, (area, _)| sum + area)
    }

    pub fn ends(&self) -> Option<[Point; 2]> {
        Some([[*self.x.first()?, *self.y.first()?], [*self.x.last()?, *self.y.last()?]])
    }
}
