//! Stability indicators from the tangent stiffness at a solution: an imminent loss of ellipticity, and volumetric
//! locking.

use std::ops::Range;

use tipfield_algebra::{chunks, parallel};
use tipfield_fem::{BatchLaw, Body, GaussPoints, PLANE_COMPONENTS};
use tipfield_formula::Lanes;
use tipfield_laws::{Ellipticity, Need, Points, Tangent, Tensor, XX, XY, XZ, YY, YZ, contract, inverse};
use tipfield_mesh::CellBatch;
use tipfield_mesh::geometry::Vector;

use super::{Minimum, Solution};
use crate::equations::{Equations, on_components};

/// The factors by which the strain of a state is increased, to look for a loss of ellipticity.
const STRAIN_FACTORS: [f64; 6] = [1.02, 1.1, 1.25, 1.6, 2.5, 4.0];
/// A loss of ellipticity is imminent only if it occurs before the stress has grown by this factor.
const MAX_STRESS_GROWTH: f64 = 2.0;

/// A sample takes one cell in this many. The number is prime, so that the sample does not follow a line of a grid.
const SAMPLE_SPACING: usize = 101;
/// An allowance for round-off error in the margin. The sampled cells are evaluated again in other batches, where their
/// margins may differ by up to this amount.
const ROUND_OFF_ALLOWANCE: f64 = 1e-6;

impl Solution {
    /// The minimum ellipticity margin of the points that would lose ellipticity under a slightly larger strain, if that
    /// margin is below `threshold`.
    ///
    /// A small margin alone is not enough evidence, because the margin also decreases where a convex law stiffens or
    /// softens in one direction.
    pub fn imminent_loss_of_ellipticity(&self, threshold: f64) -> Option<Minimum> {
        if self.cell_averages().ellipticity.value >= threshold {
            return None;
        }
        let chunk_minimum = |cells: Range<usize>| {
            let batches = CellBatch::group(self.mesh(), cells);
            on_components!(self.equations, imminent_loss_in(self, &batches, threshold))
        };
        let parts = parallel::map(chunks(self.mesh().cells().len()), chunk_minimum);
        parts.into_iter().filter(|minimum| minimum.value < threshold).min_by(|a, b| a.value.total_cmp(&b.value))
    }
}

fn imminent_loss_in<const C: usize>(solution: &Solution, batches: &[CellBatch], threshold: f64) -> Minimum {
    let assembler = solution.equations.assembler::<C>();
    let mut points = GaussPoints::default();
    let mut references = Vec::new();
    let mut minimum = Minimum::NONE;
    for batch in batches {
        // A tangent that is not finite has no margin, and is skipped.
        let _ = assembler.gather(batch, &solution.u, Need::StressAndTangent, &mut points);
        let law = assembler.law(batch);
        set_ellipticity_references::<C>(solution.body(), &law, points.states.len(), &mut references);
        let margins = Vec::from_iter(
            points.states.iter().zip(&references).map(|(state, reference)| reference.margin(&state.tangent, threshold)),
        );
        if margins.iter().all(|margin| (*margin - threshold.min(minimum.value)).all_positive()) {
            continue;
        }
        for (q, losses) in losses_at_larger_strain(&law, &points.states, &references).into_iter().enumerate() {
            minimum.include_lanes(losses.select(margins[q], Lanes::splat(f64::INFINITY)), |lane| {
                assembler.gauss_point_location(batch, lane, q)
            });
        }
    }
    minimum
}

/// An upper bound on the minimum ellipticity margin of the body, from a sample of its cells.
pub(super) fn ellipticity_upper_bound<const C: usize>(equations: &Equations, u: &[Vector]) -> f64 {
    let mesh = &equations.problem.mesh;
    let assembler = equations.assembler::<C>();
    let mut points = GaussPoints::default();
    let mut references = Vec::new();
    let mut minimum = f64::INFINITY;
    for batch in CellBatch::group(mesh, (0..mesh.cells().len()).step_by(SAMPLE_SPACING)) {
        // A tangent that is not finite has no margin, and is skipped.
        let _ = assembler.gather(&batch, u, Need::StressAndTangent, &mut points);
        set_ellipticity_references::<C>(&equations.body, &assembler.law(&batch), points.states.len(), &mut references);
        minimum = references[0].margin(&points.states[0].tangent, minimum).0.into_iter().fold(minimum, f64::min);
    }
    minimum + ROUND_OFF_ALLOWANCE
}

/// Sets the reference for the ellipticity margin of each Gauss point, which is that point's tangent at zero strain.
pub(super) fn set_ellipticity_references<const C: usize>(
    body: &Body,
    law: &BatchLaw,
    points: usize,
    references: &mut Vec<Ellipticity>,
) {
    if !(body.is_uniform() && references.len() == points) {
        let mut unstrained: Vec<Points<C>> = Vec::new();
        law.at_zero_strain(&mut unstrained);
        *references = unstrained
            .iter()
            .map(|state| Ellipticity::from_reference_tangent(&state.tangent, body.hypothesis()))
            .collect();
    }
}

/// For each state, a value that is positive in the lanes that lose ellipticity under a slightly larger strain.
fn losses_at_larger_strain<const C: usize>(
    law: &BatchLaw,
    states: &[Points<C>],
    references: &[Ellipticity],
) -> Vec<Lanes> {
    let stress_norm = |state: &Points<C>| state.stress.iter().fold(Lanes::ZERO, |sum, stress| sum + stress.abs());
    let mut losses = vec![Lanes::ZERO; states.len()];
    for factor in STRAIN_FACTORS {
        let mut strained_states =
            Vec::from_iter(states.iter().map(|state| Points { strain: state.strain.map(|e| factor * e), ..*state }));
        law.evaluate(&mut strained_states, Need::StressAndTangent);
        for (q, strained) in strained_states.iter().enumerate() {
            let is_nearby = strained.margin.least(MAX_STRESS_GROWTH * stress_norm(&states[q]) - stress_norm(strained));
            losses[q] += is_nearby.least(-references[q].margin(&strained.tangent, 0.0)).select(Lanes::ONE, Lanes::ZERO);
        }
    }
    losses
}

/// The compliance for a change of area, divided by the largest compliance for a shear in the plane. For Hooke's law in
/// plane strain this ratio is 1 − 2ν, and elements lock as it approaches zero. The ratio is infinite where the tangent
/// is not positive.
///
/// Compliances distinguish an incompressible material from one that is only stiff in the direction of its strain.
/// Stiffnesses do not.
#[inline(always)]
pub(super) fn compressibility<const C: usize>(d: &[[Lanes; C]; C]) -> Lanes {
    if C != PLANE_COMPONENTS {
        return Lanes::splat(f64::INFINITY);
    }
    // The tangent on the orthonormal tensors of area change, 0, and of the two shears, 1 and 2.
    let k00 = 0.5 * (d[XX][XX] + d[XX][YY] + d[YY][XX] + d[YY][YY]);
    let k11 = 0.5 * (d[XX][XX] - d[XX][YY] - d[YY][XX] + d[YY][YY]);
    let k22 = d[XY][XY];
    let k01 = 0.5 * (d[XX][XX] - d[XX][YY] + d[YY][XX] - d[YY][YY]);
    let k10 = 0.5 * (d[XX][XX] + d[XX][YY] - d[YY][XX] - d[YY][YY]);
    // The tangent's last column counts ε21 and ε12 together.
    let k02 = 0.5 * (d[XX][XY] + d[YY][XY]);
    let k20 = d[XY][XX] + d[XY][YY];
    let k12 = 0.5 * (d[XX][XY] - d[YY][XY]);
    let k21 = d[XY][XX] - d[XY][YY];

    // The compliances, each times the determinant.
    let area_compliance = k11 * k22 - k12 * k21;
    let c11 = k00 * k22 - k02 * k20;
    let c22 = k00 * k11 - k01 * k10;
    let c12 = 0.5 * (k02 * k10 - k00 * k12 + k01 * k20 - k00 * k21);
    let half_difference = 0.5 * (c11 - c22);
    let shear_compliance = 0.5 * (c11 + c22) + (half_difference * half_difference + c12 * c12).sqrt();
    area_compliance.least(shear_compliance).select(area_compliance / shear_compliance, Lanes::splat(f64::INFINITY))
}

/// The compliance for a change of volume, divided by the largest compliance of five shears. It is the form of
/// [`compressibility`] for a three-dimensional solid.
#[inline(never)]
pub(super) fn compressibility_of_solid<const C: usize>(tangent: &[[Lanes; C]; C]) -> Lanes {
    /// A solid whose bulk stiffness is below this multiple of its shear stiffness is far from locking, so its tangent
    /// need not be inverted.
    const MIN_BULK_TO_SHEAR: f64 = 3.0;
    let identity = Tensor::new(1.0, 1.0, 1.0, 0.0);
    let mut shears = [XY, XZ, YZ].map(|i| Tensor::from_components([1.0; 6]).only(&[i])).to_vec();
    shears.extend([Tensor::new(1.0, -1.0, 0.0, 0.0), Tensor::new(1.0, 1.0, -2.0, 0.0)]);
    Lanes::from_fn(|lane| {
        let tangent = tangent.map(|row| Tensor::of_lane(&row, lane).components());
        let tangent: Tangent = std::array::from_fn(|i| tangent[i]);
        let along = |matrix: &Tangent, tensor: Tensor| tensor.ddot(contract(matrix, tensor)) / tensor.ddot(tensor);
        if shears.iter().all(|shear| along(&tangent, identity) < MIN_BULK_TO_SHEAR * along(&tangent, *shear)) {
            return f64::INFINITY;
        }
        let compliance = inverse(tangent);
        let shear_compliance = shears.iter().map(|shear| along(&compliance, *shear)).fold(0.0, f64::max);
        // For Hooke's law this is 1.5 (1 − 2ν)/(1 + ν).
        Some(1.5 * along(&compliance, identity) / shear_compliance)
            .filter(|ratio| *ratio > 0.0)
            .unwrap_or(f64::INFINITY)
    })
}

#[cfg(test)]
mod tests {
    use tipfield_laws::{Hypothesis, Law};

    use super::*;

    fn compressibility_at(text: &str, strain: Tensor) -> f64 {
        let material = Law::parse("law.yaml", text).unwrap().material(&[], Hypothesis::PlaneStrain).unwrap();
        compressibility(&material.at(strain).unwrap().points::<4>().tangent).0[0]
    }

    #[test]
    fn compressibility_uses_the_softest_shear_in_any_axes() {
        // ν = 0.45.
        assert!((compressibility_at("stress: 2*eps + 9*tr(eps)*I", Tensor::default()) - 0.1).abs() < 1e-15);
        // Along a shear of unit norm the tangent is 1/4, across it 1/2, and against a change of area 1/2 + 2·9.
        let softening = "stress: eps/(1 + norm(eps)) + 9*tr(eps)*I";
        for angle in [0.0, 0.4, 2.0] {
            let (sin, cos) = f64::sin_cos(angle);
            let shear = 0.5f64.sqrt() * Tensor::new(cos, -cos, 0.0, sin);
            assert!((compressibility_at(softening, shear) - 0.25 / 18.5).abs() < 1e-14, "{angle}");
        }
    }
}
