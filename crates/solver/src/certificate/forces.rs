//! The forces of a displacement, summed apart from the solver's own assembly.

use tipfield_algebra::{chunk_length, parallel};
use tipfield_fem::{Assembler, GaussPoints, IN_PLANE};
use tipfield_formula::{LANES, Lanes, vectorised};
use tipfield_laws::{COMPONENT, Need, XX, XY, XZ, YY, YZ, ZZ};
use tipfield_mesh::geometry::{Location, Vector, minus};
use tipfield_mesh::{CellBatch, RowChunk};

use super::Equilibrium;
use crate::equations::{Equations, on_components};

/// A tangent whose determinant is below this, with its entries scaled to a sum of 1, may be singular.
const SINGULAR: f64 = 1e-14;

/// Integrals over the cells round one node, whose shape function is N. Sizes are sums of absolute values.
#[derive(Clone, Copy, Default)]
pub(super) struct NodeSums {
    /// ∫ T ∇N dx, the internal force. The force of any contact is then taken from it.
    pub force: Vector,
    /// ∫ |T| |∇N| dx, the forces that meet at the node before they cancel.
    pub gross_force: f64,
    /// ∫ |∇N| dx, the length of boundary through which they act.
    pub perimeter: f64,
}

/// What one pass over the Gauss points finds.
pub(crate) struct Forces {
    pub equilibrium: Equilibrium,
    /// At each fixed unknown, in order.
    pub reactions: Vec<f64>,
    /// Those of the pairs in contact, as they were given.
    pub contact: Vec<Vector>,
    /// Whether the law's tangent is singular, or nearly so, at some point.
    pub(super) has_singular_point: bool,
    /// A point at which the tangent's determinant is negative.
    pub(super) past_peak: Option<Location>,
}

/// The same two findings, for a part of the body.
#[derive(Default)]
struct Tangents {
    has_singular_point: bool,
    past_peak: Option<Location>,
}

impl Forces {
    /// The error is a place at which the law does not hold.
    pub fn of(equations: &Equations, u: &[Vector], contact: Vec<Vector>) -> Result<Self, Location> {
        let mut sums = parallel::tabulate(u.len(), &|_| NodeSums::default());
        let chunks = equations.problem.mesh.layout().chunks.iter().zip(sums.chunks_mut(chunk_length(u.len())));
        let parts =
            parallel::map(chunks, |(chunk, sums)| on_components!(equations, sum_chunk(equations, u, chunk, sums)));
        let parts: Vec<Tangents> = parts.into_iter().collect::<Result<_, _>>()?;

        for (node, force) in equations.contact.nodal_forces(&contact) {
            sums[node].force = minus(sums[node].force, force);
        }
        let mut reactions = Vec::new();
        for dof in &equations.dirichlet.fixed {
            reactions.push(sums[dof.node].force[dof.axis] - equations.load[dof.node][dof.axis]);
        }
        Ok(Self {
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
) -> Result<Tangents, Location> {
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
) -> Result<Tangents, Location> {
    let cells = equations.problem.mesh.cells();
    let assembler = equations.assembler::<C>();
    let mut points = GaussPoints::default();
    let mut tangents = Tangents::default();
    for batch in &chunk.batches {
        if assembler.gather(batch, u, Need::StressAndTangent, &mut points).is_ok() {
            tangents.inspect(&assembler, batch, &points);
        } else {
            // A tangent that is not finite, as at a cusp of the law, does not spoil the stress.
            assembler.gather(batch, u, Need::Stress, &mut points)?;
        }
        for a in 0..batch.shape.nodes() {
            let of_node = match (C == IN_PLANE, batch.shape.is_solid()) {
                (true, _) => InLanes::of::<2, 2, C>(&points, a),
                (false, false) => InLanes::of::<1, 2, C>(&points, a),
                (false, true) => InLanes::of::<3, 3, C>(&points, a),
            };
            for (lane, &cell) in batch.cells().iter().enumerate() {
                let node = cells[cell as usize].nodes()[a] as usize;
                if chunk.rows.contains(&node) {
                    let sums = &mut sums[node - chunk.rows.start];
                    for i in 0..3 {
                        sums.force[i] += of_node.force[i].0[lane];
                    }
                    sums.gross_force += of_node.gross_force.0[lane];
                    sums.perimeter += of_node.perimeter.0[lane];
                }
            }
        }
    }
    Ok(tangents)
}

/// What the cells of a batch add to the [`NodeSums`] of one of their nodes.
#[derive(Default)]
struct InLanes {
    force: [Lanes; 3],
    gross_force: Lanes,
    perimeter: Lanes,
}

impl InLanes {
    /// For node `a`, with `U` unknowns in `D` dimensions.
    #[inline(always)]
    fn of<const U: usize, const D: usize, const C: usize>(points: &GaussPoints<C>, a: usize) -> Self {
        let mut sums = Self::default();
        for ((point, gradients), &volume) in points.states.iter().zip(&points.gradients).zip(&points.measures) {
            let [mut stress, mut area] = [Lanes::ZERO; 2];
            for k in 0..D {
                let across = gradients[a][k] * volume;
                area += across.abs();
                for i in 0..U {
                    // A lone unknown lies along z.
                    let t = point.stress[COMPONENT[if U == 1 { 2 } else { i }][k]];
                    sums.force[i] += t * across;
                    if i <= k {
                        stress += t.abs();
                    }
                }
            }
            sums.gross_force += stress * area;
            sums.perimeter += area;
        }
        for ((point, hoops), &volume) in points.states.iter().zip(&points.hoops).zip(&points.measures) {
            sums.force[0] += point.stress[ZZ] * hoops[a] * volume;
            sums.gross_force += (point.stress[ZZ] * hoops[a] * volume).abs();
        }
        for ((point, corrections), &volume) in points.states.iter().zip(&points.corrections).zip(&points.measures) {
            let trace = point.stress[..D].iter().fold(Lanes::ZERO, |sum, normal| sum + *normal);
            for i in 0..U {
                sums.force[i] += trace * corrections[a][i] * volume;
            }
        }
        sums
    }
}

impl Tangents {
    #[inline(always)]
    fn inspect<const C: usize>(&mut self, assembler: &Assembler<C>, batch: &CellBatch, points: &GaussPoints<C>) {
        for (index, point) in points.states.iter().enumerate() {
            let is_solid = C != IN_PLANE && batch.shape.is_solid();
            let determinant = if is_solid { least_pivot(&point.tangent) } else { scaled_determinant(&point.tangent) };
            if (determinant - SINGULAR).all_positive() {
                continue;
            }
            for lane in 0..LANES {
                if determinant.0[lane] < -SINGULAR {
                    self.past_peak.get_or_insert_with(|| assembler.position(batch, lane, index));
                } else if determinant.0[lane] <= SINGULAR || determinant.0[lane].is_nan() {
                    self.has_singular_point = true;
                }
            }
        }
    }
}

/// The determinant of the tangent on the strains of the gradient, with its entries scaled to a sum of 1. It is NaN if
/// they are all zero.
#[inline(always)]
fn scaled_determinant<const C: usize>(d: &[[Lanes; C]; C]) -> Lanes {
    const PLANE: [usize; 3] = [XX, YY, XY];
    if C != IN_PLANE {
        let size = d[XZ][XZ].abs() + d[XZ][YZ].abs() + d[YZ][XZ].abs() + d[YZ][YZ].abs();
        return (d[XZ][XZ] * d[YZ][YZ] - d[XZ][YZ] * d[YZ][XZ]) / (size * size);
    }
    let mut size = Lanes::ZERO;
    for i in PLANE {
        for j in PLANE {
            size += d[i][j].abs();
        }
    }
    let determinant = d[XX][XX] * (d[YY][YY] * d[XY][XY] - d[YY][XY] * d[XY][YY])
        - d[XX][YY] * (d[YY][XX] * d[XY][XY] - d[YY][XY] * d[XY][XX])
        + d[XX][XY] * (d[YY][XX] * d[XY][YY] - d[YY][YY] * d[XY][XX]);
    determinant / (size * size * size)
}

/// What stands for that in a solid, where six small factors would pass for a singular tangent: the least pivot of
/// Gauss's elimination, with the sign of the determinant.
#[inline(always)]
fn least_pivot<const C: usize>(tangent: &[[Lanes; C]; C]) -> Lanes {
    let mut d = *tangent;
    let mut size = Lanes::ZERO;
    for entry in d.as_flattened() {
        size += entry.abs();
    }
    let mut least = size;
    let mut sign = Lanes::ONE;
    for k in 0..C {
        least = least.least(d[k][k].abs());
        sign = d[k][k].select(sign, -sign);
        let reciprocal = 1.0 / d[k][k];
        for i in k + 1..C {
            let factor = d[i][k] * reciprocal;
            for j in k + 1..C {
                d[i][j] = d[i][j] - factor * d[k][j];
            }
        }
    }
    sign * least / size
}
