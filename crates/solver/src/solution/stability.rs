//! What the tangent at a solution warns of: a loss of ellipticity that is near, and locking.

use std::ops::Range;

use tipfield_algebra::{chunks, parallel};
use tipfield_fem::{BatchLaw, Body, GaussPoints, IN_PLANE};
use tipfield_formula::Lanes;
use tipfield_laws::{Ellipticity, Need, Points, Tangent, Tensor, XX, XY, XZ, YY, YZ, contract, inverse};
use tipfield_mesh::CellBatch;
use tipfield_mesh::geometry::Vector;

use super::{Minimum, Solution};
use crate::equations::{Equations, on_components};

/// A state is strained further by each of these factors, ...
const FURTHER: [f64; 6] = [1.02, 1.1, 1.25, 1.6, 2.5, 4.0];
/// ... for as long as its stress has not grown by more than this.
const NEARBY_STRESS: f64 = 2.0;

/// A sample takes one cell in so many, which is prime so that it keeps to no line of a grid.
const SAMPLED: usize = 101;
/// The survey meets those cells again among others, where rounding may give a margin that differs by up to this.
const ROUNDING: f64 = 1e-6;

impl Solution {
    /// The least ellipticity margin below `small` of any point that would lose it under a little more strain.
    ///
    /// The margin alone cannot tell, since it also shrinks where a convex law stiffens or softens in one direction.
    pub fn imminent_loss_of_ellipticity(&self, small: f64) -> Option<Minimum> {
        if self.cell_averages().ellipticity.value >= small {
            return None;
        }
        let of_chunk = |cells: Range<usize>| {
            let batches = CellBatch::group(self.mesh(), cells);
            on_components!(self.equations, nearing_loss_in(self, &batches, small))
        };
        let parts = parallel::map(chunks(self.mesh().cells().len()), of_chunk);
        parts.into_iter().filter(|least| least.value < small).min_by(|a, b| a.value.total_cmp(&b.value))
    }
}

fn nearing_loss_in<const C: usize>(solution: &Solution, batches: &[CellBatch], small: f64) -> Minimum {
    let assembler = solution.equations.assembler::<C>();
    let mut points = GaussPoints::default();
    let mut yardsticks = Vec::new();
    let mut least = Minimum::NONE;
    for batch in batches {
        // A tangent that is not finite has no margin, and is passed over.
        let _ = assembler.gather(batch, &solution.u, Need::StressAndTangent, &mut points);
        let law = assembler.law(batch);
        set_yardsticks::<C>(solution.body(), &law, points.states.len(), &mut yardsticks);
        let margins =
            Vec::from_iter(points.states.iter().zip(&yardsticks).map(|(state, of)| of.margin(&state.tangent, small)));
        if margins.iter().all(|margin| (*margin - small.min(least.value)).all_positive()) {
            continue;
        }
        for (q, losses) in losses_further_on(&law, &points.states, &yardsticks).into_iter().enumerate() {
            least.meet(losses.select(margins[q], Lanes::splat(f64::INFINITY)), |lane| {
                assembler.position(batch, lane, q)
            });
        }
    }
    least
}

/// The least ellipticity margin in a few cells all over the body, which is a bound on that of the whole.
pub(super) fn ellipticity_of_sample<const C: usize>(equations: &Equations, u: &[Vector]) -> f64 {
    let mesh = &equations.problem.mesh;
    let assembler = equations.assembler::<C>();
    let mut points = GaussPoints::default();
    let mut yardsticks = Vec::new();
    let mut least = f64::INFINITY;
    for batch in CellBatch::group(mesh, (0..mesh.cells().len()).step_by(SAMPLED)) {
        // A tangent that is not finite has no margin, and is passed over.
        let _ = assembler.gather(&batch, u, Need::StressAndTangent, &mut points);
        set_yardsticks::<C>(&equations.body, &assembler.law(&batch), points.states.len(), &mut yardsticks);
        least = yardsticks[0].margin(&points.states[0].tangent, least).0.into_iter().fold(least, f64::min);
    }
    least + ROUNDING
}

/// Sets what the ellipticity of each of so many Gauss points is measured against: its own tangent at rest.
pub(super) fn set_yardsticks<const C: usize>(
    body: &Body,
    law: &BatchLaw,
    points: usize,
    yardsticks: &mut Vec<Ellipticity>,
) {
    if !(body.is_uniform() && yardsticks.len() == points) {
        let mut at_rest: Vec<Points<C>> = Vec::new();
        law.at_zero_strain(&mut at_rest);
        *yardsticks = at_rest
            .iter()
            .map(|state| Ellipticity::from_reference_tangent(&state.tangent, body.hypothesis()))
            .collect();
    }
}

/// For each state, above zero in the lanes that lose their ellipticity under a little more strain.
fn losses_further_on<const C: usize>(law: &BatchLaw, states: &[Points<C>], yardsticks: &[Ellipticity]) -> Vec<Lanes> {
    let size = |state: &Points<C>| state.stress.iter().fold(Lanes::ZERO, |sum, stress| sum + stress.abs());
    let mut losses = vec![Lanes::ZERO; states.len()];
    for factor in FURTHER {
        let mut further =
            Vec::from_iter(states.iter().map(|state| Points { strain: state.strain.map(|e| factor * e), ..*state }));
        law.evaluate(&mut further, Need::StressAndTangent);
        for (q, strained) in further.iter().enumerate() {
            let is_nearby = strained.margin.least(NEARBY_STRESS * size(&states[q]) - size(strained));
            losses[q] += is_nearby.least(-yardsticks[q].margin(&strained.tangent, 0.0)).select(Lanes::ONE, Lanes::ZERO);
        }
    }
    losses
}

/// The compliance against a change of area, over the largest against a shear in the plane. It is 1 − 2ν for Hooke's law
/// in plane strain, and elements lock as it nears zero. Where the tangent is not positive it is infinite.
///
/// Compliances tell a solid that keeps its area from one that is merely stiff along its strain, as stiffnesses do not.
#[inline(always)]
pub(super) fn compressibility<const C: usize>(d: &[[Lanes; C]; C]) -> Lanes {
    if C != IN_PLANE {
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
    let of_area = k11 * k22 - k12 * k21;
    let c11 = k00 * k22 - k02 * k20;
    let c22 = k00 * k11 - k01 * k10;
    let c12 = 0.5 * (k02 * k10 - k00 * k12 + k01 * k20 - k00 * k21);
    let half_difference = 0.5 * (c11 - c22);
    let of_shear = 0.5 * (c11 + c22) + (half_difference * half_difference + c12 * c12).sqrt();
    of_area.least(of_shear).select(of_area / of_shear, Lanes::splat(f64::INFINITY))
}

/// The same in a solid, against a change of volume and the most compliant of five shears.
#[inline(never)]
pub(super) fn compressibility_of_solid<const C: usize>(tangent: &[[Lanes; C]; C]) -> Lanes {
    /// A solid whose bulk is not so many times as stiff as its shear is far from locking, and is spared the inverse.
    const STIFF_BULK: f64 = 3.0;
    let identity = Tensor::new(1.0, 1.0, 1.0, 0.0);
    let mut shears = [XY, XZ, YZ].map(|i| Tensor::from_components([1.0; 6]).only(&[i])).to_vec();
    shears.extend([Tensor::new(1.0, -1.0, 0.0, 0.0), Tensor::new(1.0, 1.0, -2.0, 0.0)]);
    Lanes::from_fn(|lane| {
        let tangent = tangent.map(|row| Tensor::of_lane(&row, lane).components());
        let tangent: Tangent = std::array::from_fn(|i| tangent[i]);
        let along = |matrix: &Tangent, tensor: Tensor| tensor.ddot(contract(matrix, tensor)) / tensor.ddot(tensor);
        if shears.iter().all(|shear| along(&tangent, identity) < STIFF_BULK * along(&tangent, *shear)) {
            return f64::INFINITY;
        }
        let compliance = inverse(tangent);
        let of_shear = shears.iter().map(|shear| along(&compliance, *shear)).fold(0.0, f64::max);
        // For Hooke's law this is 1.5 (1 − 2ν)/(1 + ν).
        Some(1.5 * along(&compliance, identity) / of_shear).filter(|share| *share > 0.0).unwrap_or(f64::INFINITY)
    })
}

#[cfg(test)]
mod tests {
    use tipfield_laws::{Hypothesis, Law};

    use super::*;

    fn of(text: &str, strain: Tensor) -> f64 {
        let material = Law::parse("law.yaml", text).unwrap().material(&[], Hypothesis::PlaneStrain).unwrap();
        compressibility(&material.at(strain).unwrap().points::<4>().tangent).0[0]
    }

    #[test]
    fn it_is_that_of_the_softest_shear_in_any_axes() {
        // ν = 0.45.
        assert!((of("stress: 2*eps + 9*tr(eps)*I", Tensor::default()) - 0.1).abs() < 1e-15);
        // Along a shear of unit norm the tangent is 1/4, across it 1/2, and against a change of area 1/2 + 2·9.
        let softening = "stress: eps/(1 + norm(eps)) + 9*tr(eps)*I";
        for angle in [0.0, 0.4, 2.0] {
            let (sin, cos) = f64::sin_cos(angle);
            let shear = 0.5f64.sqrt() * Tensor::new(cos, -cos, 0.0, sin);
            assert!((of(softening, shear) - 0.25 / 18.5).abs() < 1e-14, "{angle}");
        }
    }
}
