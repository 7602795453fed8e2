//! Chooses the cells that must be refined so that the mesh follows a crack.
//!
//! The indicator of a cell is its damage or, if larger, the damage that its driving force would give to a uniform bar
//! under AT2. The second lets the mesh anticipate a crack, also where AT1 has no damage yet. A cell is refined too if
//! it holds a large share of the energy, so that the stress at a notch is right before any damage appears.

use tipfield_mesh::Element;
use tipfield_mesh::geometry::distance;

use super::{DamageData, DamageEquation};

/// A cell must have the final size if its indicator is above this value. Below it, the allowed size grows as the inverse
/// square of the indicator.
const FINAL_INDICATOR: f64 = 0.5;
/// The largest share of one cell in the integral of the driving force.
const MAX_SHARE: f64 = 3e-3;
/// Once some cell must be refined, all indicators are multiplied by this factor, so that the new mesh serves for a while.
const MARGIN: f64 = 1.3;
/// The largest number of bisections of a cell at one time. The indicator of a much larger cell is not reliable.
const MAX_BISECTIONS: f64 = 4.0;
/// A cell may exceed its allowed size by this round-off error, in bisections.
const SIZE_TOLERANCE: f64 = 1e-6;

/// The factor by which a cell with this indicator may be larger than those in the middle of a crack.
pub(super) fn size_factor(indicator: f64) -> f64 {
    (FINAL_INDICATOR / indicator).powi(2).max(1.0)
}

/// The size of a cell: the side of the square or the cube whose diagonal is the largest distance between its corners.
pub(super) fn size_of(element: Element) -> f64 {
    let from = |corner| element.corners().map(move |other| distance(corner, other));
    element.corners().flat_map(from).fold(0.0, f64::max) / (element.shape.dimension() as f64).sqrt()
}

pub(crate) struct Marking<'a> {
    data: &'a DamageData<'a>,
    /// For each cell, the number of bisections that would bring it to the final size.
    excesses: Vec<f64>,
    /// For each cell, the driving force Gc/2ℓ that gives a damage of one half to a uniform bar.
    critical_forces: Vec<f64>,
    areas: Vec<f64>,
}

impl<'a> Marking<'a> {
    /// The marking of a problem whose mesh follows its cracks.
    pub fn new(data: &'a DamageData<'a>, equation: &DamageEquation) -> Option<Self> {
        let cell_size = data.growth.cell_size?;
        let excess = |cell: usize| 2.0 * (size_of(data.problem.mesh.element(cell)) / cell_size).log2();
        let critical_forces = equation.toughnesses.iter().map(|toughness| toughness / (2.0 * data.growth.length));
        let areas = equation.volumes.chunks(data.bases_of(0).len()).map(|volumes| volumes.iter().sum()).collect();
        let excesses = (0..data.cells()).map(excess).collect();
        Some(Self { data, excesses, critical_forces: critical_forces.collect(), areas })
    }

    /// The number of bisections of each cell, if some cell is too large for this damage and these driving forces.
    pub fn bisections(&self, damage: &[f64], driving_forces: &[f64]) -> Option<Vec<u8>> {
        let (mut indicators, mut energies) = (Vec::new(), Vec::new());
        for (cell, forces) in driving_forces.chunks(self.data.bases_of(0).len()).enumerate() {
            let force = forces.iter().copied().fold(0.0, f64::max);
            let at_corners = self.data.unknowns_of(cell).map(|unknown| damage[unknown]);
            indicators.push(at_corners.fold(force / (self.critical_forces[cell] + force), f64::max));
            energies.push(force * self.areas[cell]);
        }
        let max_energy = MAX_SHARE * energies.iter().sum::<f64>();
        let needed = |cell: usize, margin: f64| {
            let by_damage = self.excesses[cell] - 2.0 * size_factor(margin * indicators[cell]).log2();
            let by_energy = (margin * energies[cell] / max_energy).log2();
            let bisections = by_damage.max(by_energy).min(self.excesses[cell]);
            (bisections - SIZE_TOLERANCE).ceil().clamp(0.0, MAX_BISECTIONS) as u8
        };
        let cells = 0..indicators.len();
        cells.clone().any(|cell| needed(cell, 1.0) > 0).then(|| cells.map(|cell| needed(cell, MARGIN)).collect())
    }
}
