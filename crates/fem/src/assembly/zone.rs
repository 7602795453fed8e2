//! The test for points at which the law is unstable, and the assembly of a few rows with a damped tangent.

use tipfield_algebra::{Matrix, parallel};
use tipfield_formula::Lanes;
use tipfield_laws::{Need, Points, multiplicity};
use tipfield_mesh::geometry::Location;
use tipfield_mesh::{CellBatch, RowChunk};

use super::trust_region::norm;
use super::{Assembler, GaussPoints, scatter_batch};

/// A pivot counts as negative only beyond this fraction of the sum of the diagonal entries' magnitudes, which allows for
/// round-off error.
const PIVOT_TOLERANCE: f64 = 1e-9;

impl<const C: usize> Assembler<'_, C> {
    /// Assembles as [`Self::add_internal_forces`] does, but only the rows of `nodes` are complete. The tangent stiffness
    /// of each Gauss point is increased by `damping` times its secant modulus.
    #[inline(never)]
    pub fn add_forces_at_nodes<const U: usize>(
        &self,
        nodes: &[usize],
        damping: f64,
        u: &[[f64; U]],
        forces: &mut [[f64; U]],
        tangent: Option<&mut Matrix<U>>,
    ) -> Result<(), Location> {
        let need = if tangent.is_some() { Need::StressAndTangent } else { Need::Stress };
        let mut is_needed = vec![false; self.mesh.cells().len()];
        for &cell in nodes.iter().flat_map(|&node| &self.mesh.cells_at_nodes()[node]) {
            is_needed[cell as usize] = true;
        }
        parallel::try_for_each(self.split_into_chunks(forces, tangent), |mut rows| {
            let mut points = GaussPoints::default();
            for batch in rows.batches() {
                if !batch.cells().iter().any(|&cell| is_needed[cell as usize]) {
                    rows.skip(batch);
                    continue;
                }
                self.gather(batch, u, need, &mut points)?;
                points.states.iter_mut().for_each(|state| add_damping(state, damping));
                scatter_batch(batch, &points, need, &mut rows);
            }
            Ok(())
        })
    }

    /// Whether δT:δε < 0 for some increment of the strain at some Gauss point, so that the law is not monotone there.
    #[inline(never)]
    pub fn has_unstable_point<const U: usize>(&self, u: &[[f64; U]]) -> bool {
        let components = self.body.hypothesis().gradient_components();
        let in_chunk = |chunk: &RowChunk| {
            let mut points = GaussPoints::default();
            chunk.batches.iter().any(|batch: &CellBatch| {
                self.gather(batch, u, Need::StressAndTangent, &mut points).is_ok()
                    && points.states.iter().any(|state| has_negative_pivot(&state.tangent, components))
            })
        };
        parallel::map(&self.mesh.layout().chunks, in_chunk).contains(&true)
    }
}

fn add_damping<const C: usize>(state: &mut Points<C>, damping: f64) {
    // A stress at zero strain would make the secant modulus infinite, so the tangent limits it.
    let limit = state.tangent.as_flattened().iter().fold(Lanes::ZERO, |sum, entry| sum + entry.abs());
    let secant = (norm(&state.stress) / norm(&state.strain)).zip(limit, f64::min);
    for i in 0..C {
        state.tangent[i][i] += damping * secant;
    }
}

/// Whether Gaussian elimination on the quadratic form δε:D:δε, in some `components`, meets a negative pivot in any lane.
fn has_negative_pivot<const C: usize>(tangent: &[[Lanes; C]; C], components: &[usize]) -> bool {
    let mut form = *tangent;
    let mut scale = Lanes::ZERO;
    for &i in components {
        for &j in components {
            form[i][j] = multiplicity(i) * tangent[i][j] + multiplicity(j) * tangent[j][i];
        }
        scale += form[i][i].abs();
    }
    for (position, &k) in components.iter().enumerate() {
        if (form[k][k] + PIVOT_TOLERANCE * scale).0.iter().any(|pivot| *pivot < 0.0) {
            return true;
        }
        for &i in &components[position + 1..] {
            let factor = form[i][k] / (form[k][k] + PIVOT_TOLERANCE * scale);
            for &j in &components[position + 1..] {
                form[i][j] = form[i][j] - factor * form[k][j];
            }
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use tipfield_laws::{XX, XY, YY};

    use super::*;

    #[test]
    fn a_tangent_is_unstable_if_its_symmetric_part_is_indefinite() {
        // The form is xx² + yy² + (upper + lower) xx yy + 2 xy².
        let is_unstable = |upper: f64, lower: f64| {
            let mut tangent: [[Lanes; 4]; 4] = from_fn(|i| from_fn(|j| Lanes::splat(f64::from(i == j))));
            [tangent[XX][YY], tangent[YY][XX]] = [upper, lower].map(Lanes::splat);
            has_negative_pivot(&tangent, &[XX, YY, XY])
        };
        assert!(!is_unstable(1.9, 0.0) && !is_unstable(50.0, -50.0) && !is_unstable(1.0, 1.0));
        assert!(is_unstable(2.1, 0.0) && is_unstable(-1.1, -1.0));
    }
}
