//! The results of a run in which cracks grow.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Maps, Quantity};

/// The results that only a run with `growth` has. They are stored beside the other results of the run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct GrowthResults {
    /// The length of the cracks in the plane, or their area in an axisymmetric body or a solid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crack_measure: Option<f64>,
    /// Whether a crack jumped since the listed step before.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jump: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub energies: Option<Energies>,
    /// The mean displacement of each boundary that has a condition, with the components of a reaction.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub displacements: IndexMap<String, Vec<f64>>,
}

impl GrowthResults {
    /// The name of the phase field.
    pub const DAMAGE: &str = "damage";
    pub const CRACK_MEASURE: &str = "crack_measure";
    pub const JUMP: &str = "jump";

    pub(crate) fn quantities(&self) -> Vec<(String, Option<f64>)> {
        let mut all = vec![
            (Self::CRACK_MEASURE.to_owned(), self.crack_measure),
            (Self::JUMP.to_owned(), self.jump.map(f64::from)),
        ];
        if let Some(Energies { work, stored, fracture, lost }) = self.energies {
            all.extend(Energies::KEYS.map(str::to_owned).into_iter().zip([Some(work), stored, Some(fracture), lost]));
        }
        for (boundary, displacement) in &self.displacements {
            for (axis, component) in Quantity::POSITION.iter().zip(displacement) {
                all.push((format!("displacements.{boundary}.{}", axis.key), Some(*component)));
            }
        }
        all
    }
}

/// The energies since the start of a history.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Energies {
    /// The work of the loads and the supports.
    pub work: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stored: Option<f64>,
    /// The toughness times the crack measure.
    pub fracture: f64,
    /// The work that is neither stored nor spent on new cracks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lost: Option<f64>,
}

impl Energies {
    pub const KEYS: [&str; 4] = ["energies.work", "energies.stored", "energies.fracture", "energies.lost"];
}

/// A small map of the damage at one step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Frame {
    pub time: f64,
    pub crack_measure: f64,
    pub maps: Maps,
}

impl Frame {
    /// The number of frames that a run keeps.
    pub const KEPT: usize = 24;

    /// Removes frames until `count` remain. The first and the last stay, and the others are spread evenly over the time
    /// and the crack measure together, so the steps on both sides of a jump stay too.
    pub fn thin_out<F: std::borrow::Borrow<Self>>(frames: &mut Vec<F>, count: usize) {
        while frames.len() > count.max(2) {
            let frame = |index: usize| frames[index].borrow();
            let last = frame(frames.len() - 1);
            let interval = |from: usize| {
                let growth = (frame(from + 1).crack_measure - frame(from).crack_measure).abs();
                (frame(from + 1).time - frame(from).time) / last.time
                    + growth / last.crack_measure.max(f64::MIN_POSITIVE)
            };
            let gap = |removed: &usize| interval(removed - 1) + interval(*removed);
            let removed = (1..frames.len() - 1).min_by(|a, b| gap(a).total_cmp(&gap(b)));
            frames.remove(removed.unwrap_or(1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frames_on_both_sides_of_a_jump_are_kept() {
        let mut frames = Vec::new();
        for time in (1..=200).map(f64::from) {
            frames.push(Frame { time, crack_measure: if time > 131.0 { 1.0 } else { 0.01 }, maps: Maps::default() });
            Frame::thin_out(&mut frames, Frame::KEPT);
        }
        Frame::thin_out(&mut frames, 4);
        assert_eq!(Vec::from_iter(frames.iter().map(|frame| frame.time)), [1.0, 131.0, 132.0, 200.0]);
    }
}
