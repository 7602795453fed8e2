//! The damage equation for a given driving force. It is linear in the damage, apart from the bounds.

use tipfield_algebra::{BoundedProblem, Matrix, dense};
use tipfield_formula::vectorised;
use tipfield_mesh::element::Basis;
use tipfield_mesh::geometry::dot;

use super::DamageData;
use super::data::MAX_CORNERS;
use crate::ProblemError;
use crate::problem::{DAMAGE, DamageModel};

/// Each solve reduces the residual by this factor. It starts from the last iterate, so its error vanishes as the
/// alternation converges.
const REDUCTION: f64 = 1e-2;

pub(crate) struct DamageEquation<'a> {
    data: &'a DamageData<'a>,
    /// The entries of the matrix and the right-hand side without a driving force.
    undriven_entries: Vec<f64>,
    undriven_rhs: Vec<f64>,
    /// For each cell and each pair of its corners, the index of their entry in the matrix.
    slots: Vec<u32>,
    /// The volume element of each Gauss point.
    pub(super) volumes: Vec<f64>,
    /// The smallest toughness in each cell.
    pub(super) toughnesses: Vec<f64>,
    matrix: Matrix<1>,
}

impl<'a> DamageEquation<'a> {
    /// Assembles the terms that do not change within a step. Fails if the toughness is not above zero.
    pub fn new(data: &'a DamageData<'a>) -> Result<Self, ProblemError> {
        let pattern = data.space.pattern();
        let mut equation = Self {
            data,
            undriven_entries: vec![0.0; pattern.columns().items().len()],
            undriven_rhs: data.sources.clone(),
            slots: Vec::new(),
            volumes: Vec::new(),
            toughnesses: vec![f64::INFINITY; data.cells()],
            matrix: Matrix::new(pattern.clone(), Vec::new(), Vec::new()),
        };
        // The term w′(φ)/2ℓ² is a slope times φ, plus a threshold.
        let [slope, threshold] = match data.growth.model {
            DamageModel::At1 => [0.0, 0.5 / data.growth.length.powi(2)],
            DamageModel::At2 => [1.0 / data.growth.length.powi(2), 0.0],
        };
        for cell in 0..data.cells() {
            let mut element = ElementTerms::<MAX_CORNERS>::ZERO;
            let mut invalid = None;
            data.for_each_point(cell, |point| {
                if !(point.toughness > 0.0 && point.toughness.is_finite()) {
                    invalid.get_or_insert((point.toughness, point.at));
                }
                let weight = point.toughness * point.dx;
                element.add_mass(point.values, slope * weight, -threshold * weight);
                for a in 0..point.values.len() {
                    for b in 0..point.values.len() {
                        element.matrix[a][b] += weight * dot(point.gradients[a], point.gradients[b]);
                    }
                }
                equation.volumes.push(point.dx);
                equation.toughnesses[cell] = equation.toughnesses[cell].min(point.toughness);
            });
            if let Some((toughness, at)) = invalid {
                let at = data.problem.mesh.location(at);
                let cause = format!("`toughness` must be finite and above 0, but is {toughness} at {at}");
                return Err(ProblemError::Field { name: data.problem.diffusions[DAMAGE].name.clone(), cause });
            }
            let (unknowns, first) = (data.unknowns_of(cell), equation.slots.len());
            for row in unknowns.clone() {
                equation.slots.extend(unknowns.clone().map(|column| pattern.index_of(row, column) as u32));
            }
            let slots = &mut &equation.slots[first..];
            element.scatter(unknowns, slots, &mut equation.undriven_entries, &mut equation.undriven_rhs);
        }
        Ok(equation)
    }

    /// The damage under a driving force at each Gauss point, by iteration from `start`.
    pub fn solve(&mut self, driving_forces: &[f64], start: &[f64]) -> Vec<f64> {
        let data = self.data;
        let entries = self.matrix.entries_mut();
        entries.copy_from_slice(&self.undriven_entries);
        let mut rhs = self.undriven_rhs.clone();
        let factor = data.growth.driving_factor();
        let weights = Vec::from_iter(driving_forces.iter().zip(&self.volumes).map(|(force, dx)| factor * force * dx));
        vectorised(
            #[inline(always)]
            || add_driving_terms(data, &weights, &self.slots, entries, &mut rhs),
        );
        BoundedProblem { matrix: &self.matrix, rhs: &rhs, bounds: &data.bounds }.minimise(start, REDUCTION)
    }
}

/// Adds the terms of the driving force, which has the given weight at each Gauss point, to the matrix and the right-hand side.
#[inline(always)]
fn add_driving_terms(data: &DamageData, mut weights: &[f64], mut slots: &[u32], entries: &mut [f64], rhs: &mut [f64]) {
    for cell in 0..data.cells() {
        let (unknowns, bases) = (data.unknowns_of(cell), data.bases_of(cell));
        let weights = weights.split_off(..bases.len()).unwrap_or_default();
        match unknowns.len() {
            3 => ElementTerms::<3>::of_driving(bases, weights).scatter(unknowns, &mut slots, entries, rhs),
            4 => ElementTerms::<4>::of_driving(bases, weights).scatter(unknowns, &mut slots, entries, rhs),
            _ => ElementTerms::<8>::of_driving(bases, weights).scatter(unknowns, &mut slots, entries, rhs),
        }
    }
}

/// The matrix and the right-hand side of a cell that has at most `N` corners.
struct ElementTerms<const N: usize> {
    matrix: [[f64; N]; N],
    rhs: [f64; N],
}

impl<const N: usize> ElementTerms<N> {
    const ZERO: Self = Self { matrix: [[0.0; N]; N], rhs: [0.0; N] };

    /// The terms of the driving force, which has the given weight at each Gauss point.
    #[inline(always)]
    fn of_driving(bases: &[Basis], weights: &[f64]) -> Self {
        let mut terms = Self::ZERO;
        for (basis, weight) in bases.iter().zip(weights) {
            terms.add_mass(&basis.values[..N], *weight, *weight);
        }
        terms
    }

    /// Adds `mass` Nₐ N_b to the matrix and `load` Nₐ to the right-hand side, for the shape `values` at one point.
    #[inline(always)]
    fn add_mass(&mut self, values: &[f64], mass: f64, load: f64) {
        for ((row, rhs), first) in self.matrix.iter_mut().zip(&mut self.rhs).zip(values) {
            *rhs += load * first;
            dense::add_scaled(row, mass * first, values);
        }
    }

    /// Adds the terms to the system, and removes the slots of the cell from the front of `slots`.
    #[inline(always)]
    fn scatter(
        &self,
        unknowns: impl ExactSizeIterator<Item = usize>,
        slots: &mut &[u32],
        entries: &mut [f64],
        rhs: &mut [f64],
    ) {
        let corners = unknowns.len();
        for (a, unknown) in unknowns.enumerate() {
            rhs[unknown] += self.rhs[a];
            for (&slot, entry) in slots.split_off(..corners).unwrap_or_default().iter().zip(self.matrix[a]) {
                entries[slot as usize] += entry;
            }
        }
    }
}
