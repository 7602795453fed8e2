//! The nodal forces of a displacement, summed independently of the solver's assembly.

use tipfield_algebra::{assembly_chunk_length, parallel};
use tipfield_fem::{Assembler, GaussPoints, PLANE_COMPONENTS};
use tipfield_formula::{LANES, Lanes, vectorised};
use tipfield_laws::{COMPONENT, Need, XX, XY, XZ, YY, YZ, ZZ};
use tipfield_mesh::geometry::{Location, Vector, minus};
use tipfield_mesh::{CellBatch, RowChunk};

use super::Equilibrium;
use super::node_sums::NodeSums;
use crate::equations::{Equations, on_components};

/// A tangent stiffness may be singular if its determinant is below this value, after its entries are scaled so that
/// their absolute values sum to 1.
const SINGULAR_TOLERANCE: f64 = 1e-14;

/// The results of one pass over the Gauss points: the equilibrium errors, the reactions and the tests of the tangent
/// stiffness.
pub(crate) struct Forces {
    pub equilibrium: Equilibrium,
    /// The reaction at each fixed unknown, in order.
    pub reactions: Vec<f64>,
    /// The contact force of each node pair, as it was given.
    pub contact: Vec<Vector>,
    /// The loads minus the internal forces. They are kept only for a body with a very stiff region.
    pub imbalance: Option<Vec<Vector>>,
    /// Whether the law's tangent is singular, or nearly so, at some point.
    pub(super) has_singular_point: bool,
    /// A point at which the tangent's determinant is negative.
    pub(super) past_peak: Option<Location>,
}

/// The results of testing the tangent stiffness at the Gauss points of a part of the body.
#[derive(Default)]
struct TangentChecks {
    has_singular_point: bool,
    past_peak: Option<Location>,
}

impl Forces {
    /// Sums the nodal forces of `u`. The error is a point at which the strain is outside the law's domain.
    pub fn of(equations: &Equations, u: &[Vector], contact: Vec<Vector>) -> Result<Self, Location> {
        let mut sums = parallel::tabulate(u.len(), &|_| NodeSums::default());
        let chunks = equations.problem.mesh.layout().chunks.iter().zip(sums.chunks_mut(assembly_chunk_length(u.len())));
        let parts =
            parallel::map(chunks, |(chunk, sums)| on_components!(equations, sum_chunk(equations, u, chunk, sums)));
        let parts: Vec<TangentChecks> = parts.into_iter().collect::<Result<_, _>>()?;

        for (node, force) in equations.contact.nodal_forces(&contact) {
            sums[node].force = minus(sums[node].force, force);
        }
        let mut reactions = Vec::new();
        for dof in &equations.dirichlet.fixed {
            reactions.push(sums[dof.node].force[dof.axis] - equations.load[dof.node][dof.axis]);
        }
        let imbalance = || parallel::tabulate(u.len(), &|node| minus(equations.load[node], sums[node].force));
        Ok(Self {
            imbalance: equations.body.has_stiff_region().then(imbalance),
            equilibrium: Equilibrium::new(equations, u, &sums, &reactions, &contact),
            reactions,
            contact,
            has_singular_point: parts.iter().any(|part| part.has_singular_point),
            past_peak: parts.iter().find_map(|part| part.past_peak),
        })
    }
}

fn sum_chunk<const C: usize>(
    equations: &Equations,
    u: &[Vector],
    chunk: &RowChunk,
    sums: &mut [NodeSums],
) -> Result<TangentChecks, Location> {
    vectorised(
        #[inline(always)]
        || sum_batches::<C>(equations, u, chunk, sums),
    )
}

#[inline(always)]
fn sum_batches<const C: usize>(
    equations: &Equations,
    u: &[Vector],
    chunk: &RowChunk,
    sums: &mut [NodeSums],
) -> Result<TangentChecks, Location> {
    let cells = equations.problem.mesh.cells();
    let assembler = equations.assembler::<C>();
    let mut points = GaussPoints::default();
    let mut checks = TangentChecks::default();
    for batch in &chunk.batches {
        if assembler.gather(batch, u, Need::StressAndTangent, &mut points).is_ok() {
            checks.inspect(&assembler, batch, &points);
        } else {
            // The stress is still valid where the tangent is not finite, as at a cusp of the law.
            assembler.gather(batch, u, Need::Stress, &mut points)?;
        }
        for a in 0..batch.shape.nodes() {
            let batch_sums = match (C == PLANE_COMPONENTS, batch.shape.is_solid()) {
                (true, _) => BatchSums::of::<2, 2, C>(&points, a),
                (false, false) => BatchSums::of::<1, 2, C>(&points, a),
                (false, true) => BatchSums::of::<3, 3, C>(&points, a),
            };
            for (lane, &cell) in batch.cells().iter().enumerate() {
                let node = cells[cell as usize].nodes()[a] as usize;
                if chunk.rows.contains(&node) {
                    let sums = &mut sums[node - chunk.rows.start];
                    for i in 0..3 {
                        sums.force[i] += batch_sums.force[i].0[lane];
                    }
                    sums.absolute_force += batch_sums.absolute_force.0[lane];
                    sums.perimeter += batch_sums.perimeter.0[lane];
                }
            }
        }
    }
    Ok(checks)
}

/// The contributions of the cells of a batch to the [`NodeSums`] of one local node, with one cell in each lane.
#[derive(Default)]
struct BatchSums {
    force: [Lanes; 3],
    absolute_force: Lanes,
    perimeter: Lanes,
}

impl BatchSums {
    /// Integrates the sums for the local node `a`, with `U` unknowns per node in `D` dimensions.
    #[inline(always)]
    fn of<const U: usize, const D: usize, const C: usize>(points: &GaussPoints<C>, a: usize) -> Self {
        let mut sums = Self::default();
        for ((point, gradients), &volume) in points.states.iter().zip(&points.gradients).zip(&points.dx) {
            let [mut stress, mut area] = [Lanes::ZERO; 2];
            for k in 0..D {
                let weighted_gradient = gradients[a][k] * volume;
                area += weighted_gradient.abs();
                for i in 0..U {
                    // A single unknown is the displacement along z.
                    let t = point.stress[COMPONENT[if U == 1 { 2 } else { i }][k]];
                    sums.force[i] += t * weighted_gradient;
                    if i <= k {
                        stress += t.abs();
                    }
                }
            }
            sums.absolute_force += stress * area;
            sums.perimeter += area;
        }
        for ((point, hoops), &volume) in points.states.iter().zip(&points.hoop_factors).zip(&points.dx) {
            sums.force[0] += point.stress[ZZ] * hoops[a] * volume;
            sums.absolute_force += (point.stress[ZZ] * hoops[a] * volume).abs();
        }
        for ((point, corrections), &volume) in points.states.iter().zip(&points.bbar_corrections).zip(&points.dx) {
            let trace = point.stress[..D].iter().fold(Lanes::ZERO, |sum, normal| sum + *normal);
            for i in 0..U {
                sums.force[i] += trace * corrections[a][i] * volume;
            }
        }
        sums
    }
}

impl TangentChecks {
    #[inline(always)]
    fn inspect<const C: usize>(&mut self, assembler: &Assembler<C>, batch: &CellBatch, points: &GaussPoints<C>) {
        for (index, point) in points.states.iter().enumerate() {
            let is_solid = C != PLANE_COMPONENTS && batch.shape.is_solid();
            let determinant =
                if is_solid { smallest_pivot(&point.tangent) } else { scaled_determinant(&point.tangent) };
            if (determinant - SINGULAR_TOLERANCE).all_positive() {
                continue;
            }
            for lane in 0..LANES {
                if determinant.0[lane] < -SINGULAR_TOLERANCE {
                    self.past_peak.get_or_insert_with(|| assembler.gauss_point_location(batch, lane, index));
                } else if determinant.0[lane] <= SINGULAR_TOLERANCE || determinant.0[lane].is_nan() {
                    self.has_singular_point = true;
                }
            }
        }
    }
}

/// The determinant of the tangent stiffness, restricted to the strains that the displacement gradient gives. The
/// entries are scaled so that their absolute values sum to 1. The result is NaN if they are all zero.
#[inline(always)]
fn scaled_determinant<const C: usize>(d: &[[Lanes; C]; C]) -> Lanes {
    const PLANE: [usize; 3] = [XX, YY, XY];
    if C != PLANE_COMPONENTS {
        let norm = d[XZ][XZ].abs() + d[XZ][YZ].abs() + d[YZ][XZ].abs() + d[YZ][YZ].abs();
        return (d[XZ][XZ] * d[YZ][YZ] - d[XZ][YZ] * d[YZ][XZ]) / (norm * norm);
    }
    let mut norm = Lanes::ZERO;
    for i in PLANE {
        for j in PLANE {
            norm += d[i][j].abs();
        }
    }
    let determinant = d[XX][XX] * (d[YY][YY] * d[XY][XY] - d[YY][XY] * d[XY][YY])
        - d[XX][YY] * (d[YY][XX] * d[XY][XY] - d[YY][XY] * d[XY][XX])
        + d[XX][XY] * (d[YY][XX] * d[XY][YY] - d[YY][YY] * d[XY][XX]);
    determinant / (norm * norm * norm)
}

/// The smallest scaled pivot of Gaussian elimination, with the sign of the determinant. It replaces
/// [`scaled_determinant`] in a solid, where a product of six small factors would look like a singular tangent.
#[inline(always)]
fn smallest_pivot<const C: usize>(tangent: &[[Lanes; C]; C]) -> Lanes {
    let mut d = *tangent;
    let mut norm = Lanes::ZERO;
    for entry in d.as_flattened() {
        norm += entry.abs();
    }
    let mut smallest = norm;
    let mut sign = Lanes::ONE;
    for k in 0..C {
        smallest = smallest.least(d[k][k].abs());
        sign = d[k][k].select(sign, -sign);
        let reciprocal = 1.0 / d[k][k];
        for i in k + 1..C {
            let factor = d[i][k] * reciprocal;
            for j in k + 1..C {
                d[i][j] = d[i][j] - factor * d[k][j];
            }
        }
    }
    sign * smallest / norm
}
