//! The sums at each node from which the balance of a field is checked, and the storage of each cell.

use tipfield_algebra::parallel;
use tipfield_formula::{Lanes, vectorised};
use tipfield_laws::Need;
use tipfield_mesh::{CellBatch, Location, RowChunk};

use super::DiffusionForm;
use super::points::{FieldPoints, Shapes};

const CELLS_PER_TASK: usize = 4096;

/// Integrals over the cells around one unknown, whose shape function is N. Magnitudes are sums of absolute values.
#[derive(Clone, Copy, Default)]
pub struct NodalFlux<T = f64> {
    /// The nodal content m.
    pub content: T,
    /// The sum of the magnitudes of the terms in the content, without cancellation.
    pub gross_content: T,
    /// ∫ k ∇p·∇N dx, the net flux out of the node.
    pub net: T,
    /// ∫ |k ∇p| |∇N| dx, the sum of the magnitudes of the fluxes at the node, without cancellation.
    pub gross: T,
    /// ∫ |∇N| dx, the area through which the fluxes at the node flow.
    pub area: T,
    /// ∫ k |∇N| dx, the flux through that area under a unit gradient.
    pub conductance: T,
    /// ∫ S |N| dx, where S is the [total storage](CellStorage).
    pub capacity: T,
    /// ∫ |∂T/∂p| |∇N| dx, the force of a unit field on the node.
    pub force: T,
}

impl NodalFlux {
    #[inline(always)]
    fn add_lane(&mut self, other: &NodalFlux<Lanes>, lane: usize) {
        self.content += other.content.0[lane];
        self.gross_content += other.gross_content.0[lane];
        self.net += other.net.0[lane];
        self.gross += other.gross.0[lane];
        self.area += other.area.0[lane];
        self.conductance += other.conductance.0[lane];
        self.capacity += other.capacity.0[lane];
        self.force += other.force.0[lane];
    }
}

/// The content that a unit rise of a field adds in one cell, per unit volume. The total storage is the sum of both parts.
#[derive(Clone, Copy, Default)]
pub struct CellStorage {
    /// The part at constant strain, which is 1/M in Biot's theory.
    pub at_constant_strain: f64,
    /// The part that the field adds by the strain that it causes, which is α²/(λ + 2μ) in Biot's theory.
    pub by_strain: f64,
}

impl<const U: usize, const C: usize> DiffusionForm<'_, U, C> {
    /// The sums at each unknown, for each field. They are integrated without the element matrices.
    #[inline(never)]
    pub fn nodal_fluxes(&self) -> Result<Vec<Vec<NodalFlux>>, Location> {
        let mut all = vec![Vec::with_capacity(self.space.unknowns()); self.weights.len()];
        for part in parallel::map(&self.region_map.mesh.layout().chunks, |chunk| self.sum_chunk(chunk)) {
            all.iter_mut().zip(part?).for_each(|(sums, part)| sums.extend(part));
        }
        Ok(all)
    }

    fn sum_chunk(&self, chunk: &RowChunk) -> Result<Vec<Vec<NodalFlux>>, Location> {
        let unknowns = self.space.unknowns_at(&chunk.rows);
        let mut all = vec![vec![NodalFlux::default(); unknowns.len()]; self.weights.len()];
        let mut points = FieldPoints::new(self.laws);
        let mut of_batch = Vec::new();
        for batch in &chunk.batches {
            self.gather(batch, Need::StressAndTangent, &mut points)?;
            for (field, sums) in all.iter_mut().enumerate() {
                vectorised(
                    #[inline(always)]
                    || self.sum_batch(field, batch, &points, &mut of_batch),
                );
                for (lane, &cell) in batch.cells().iter().enumerate() {
                    for (&node, of_node) in self.region_map.mesh.cells()[cell as usize].nodes().iter().zip(&of_batch) {
                        if let Some(unknown) = self.space.unknown_at(node as usize).filter(|k| unknowns.contains(k)) {
                            sums[unknown - unknowns.start].add_lane(of_node, lane);
                        }
                    }
                }
            }
        }
        Ok(all)
    }

    #[inline(always)]
    fn sum_batch(&self, field: usize, batch: &CellBatch, points: &FieldPoints<C>, sums: &mut Vec<NodalFlux<Lanes>>) {
        sums.clear();
        sums.resize(self.space.shape(batch.shape).nodes(), NodalFlux::default());
        let lumping = self.lumping(field, batch);
        for (q, point) in points.at.iter().enumerate() {
            let Shapes { values, gradients } = points.shapes(&self.rules[batch.shape], q, sums.len());
            let dx = points.solid.dx[q];
            let (content, conductivity) = (point.content(field), point.conductivity(field).value);
            let by_strain = magnitude(&content.by_strain) * magnitude(&points.solid.states[q].strain);
            let gross_content = content.value.abs() + (content.by_field[field] * point.values[field]).abs() + by_strain;
            let storage = content.by_field[field] + self.storage_by_strain(field, points, q);
            let gradient = &point.gradients[field];
            let gross_flux = conductivity * magnitude(gradient);
            let stress = magnitude(&point.coupled.stress_by_field[field]);
            for (a, sums) in sums.iter_mut().enumerate() {
                let area = magnitude(&gradients[a]) * dx;
                let volume = dx * values[a].abs();
                sums.content +=
                    (content.value + lumping * (points.nodal[field][a] - point.values[field])) * dx * values[a];
                sums.gross_content += gross_content * volume;
                sums.net += conductivity * Self::dot(gradient, &gradients[a]) * dx;
                sums.gross += gross_flux * area;
                sums.area += area;
                sums.conductance += conductivity * area;
                sums.capacity += storage * volume;
                sums.force += stress * area;
            }
        }
    }

    /// The mean storage of a field in each cell.
    #[inline(never)]
    pub fn cell_storage(&self, field: usize) -> Result<Vec<CellStorage>, Location> {
        let mesh = &self.region_map.mesh;
        let of_cells = |cells: std::ops::Range<usize>| {
            let mut all = vec![CellStorage::default(); cells.len()];
            let mut points = FieldPoints::new(self.laws);
            for batch in CellBatch::group(mesh, cells.clone()) {
                self.gather(&batch, Need::StressAndTangent, &mut points)?;
                let [mut volume, mut at_constant_strain, mut by_strain] = [Lanes::ZERO; 3];
                for (q, (point, &dx)) in points.at.iter().zip(&points.solid.dx).enumerate() {
                    volume += dx;
                    at_constant_strain += point.content(field).by_field[field] * dx;
                    by_strain += self.storage_by_strain(field, &points, q) * dx;
                }
                for (lane, &cell) in batch.cells().iter().enumerate() {
                    let mean = |integral: Lanes| integral.0[lane] / volume.0[lane];
                    all[cell as usize - cells.start] =
                        CellStorage { at_constant_strain: mean(at_constant_strain), by_strain: mean(by_strain) };
                }
            }
            Ok(all)
        };
        let parts = parallel::map(parallel::ranges(mesh.cells().len(), CELLS_PER_TASK), of_cells);
        Ok(parts.into_iter().collect::<Result<Vec<_>, Location>>()?.concat())
    }
}

#[inline(always)]
fn magnitude<const N: usize>(components: &[Lanes; N]) -> Lanes {
    let mut sum = components[0].abs();
    for i in 1..N {
        sum += components[i].abs();
    }
    sum
}
