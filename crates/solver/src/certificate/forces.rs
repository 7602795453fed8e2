//! The forces of a displacement, summed apart from the solver's own assembly.

use rayon::prelude::*;
use tipfield_algebra::chunk_length;
use tipfield_formula::{LANES, Lanes, vectorised};
use tipfield_laws::{Need, XX, XY, XZ, YY, YZ, ZZ};

use super::Equilibrium;
use crate::Point;
use crate::assembly::{Assembler, GaussPoints, IN_PLANE};
use crate::equations::{Equations, on_components};
use crate::geometry::{Pair, minus};
use crate::mesh::{Batch, Chunk};

/// A tangent whose determinant is below this, with its entries scaled to a sum of 1, may be singular.
const SINGULAR: f64 = 1e-14;

/// Integrals over the cells round one node, whose shape function is N. Sizes are sums of absolute values.
#[derive(Clone, Copy, Default)]
pub(super) struct NodeSums {
    /// ∫ T ∇N dx, the internal force. The force of any contact is then taken from it.
    pub force: Pair,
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
    pub contact: Vec<Pair>,
    /// Whether the law's tangent is singular, or nearly so, at some point.
    pub(super) has_singular_point: bool,
    /// A point at which the tangent's determinant is negative.
    pub(super) past_peak: Option<Point>,
}

/// The same two findings, for a part of the body.
#[derive(Default)]
struct Tangents {
    has_singular_point: bool,
    past_peak: Option<Point>,
}

impl Forces {
    /// The error is a place at which the law does not hold.
    pub fn of(equations: &Equations, u: &[Pair], contact: Vec<Pair>) -> Result<Self, Point> {
        let mut sums = vec![NodeSums::default(); u.len()];
        let chunks = equations.problem.mesh.layout().chunks.par_iter().zip(sums.par_chunks_mut(chunk_length(u.len())));
        let parts: Vec<Result<Tangents, Point>> =
            chunks.map(|(chunk, sums)| on_components!(equations, sum_chunk(equations, u, chunk, sums))).collect();
        let parts: Vec<Tangents> = parts.into_iter().collect::<Result<_, _>>()?;

        for (node, force) in equations.contact.nodal_forces(&contact) {
            sums[node].force = minus(sums[node].force, force);
        }
        let mut reactions = Vec::new();
        for dof in &equations.supports.fixed {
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
    u: &[Pair],
    chunk: &Chunk,
    sums: &mut [NodeSums],
) -> Result<Tangents, Point> {
    vectorised(
        #[inline(always)]
        || sum_batches::<C>(equations, u, chunk, sums),
    )
}

#[inline(always)]
fn sum_batches<const C: usize>(
    equations: &Equations,
    u: &[Pair],
    chunk: &Chunk,
    sums: &mut [NodeSums],
) -> Result<Tangents, Point> {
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
            let [mut fx, mut fy, mut gross_force, mut perimeter] = [Lanes::ZERO; 4];
            for ((point, gradients), &area) in points.states.iter().zip(&points.gradients).zip(&points.measures) {
                let t = &point.stress;
                let dx = gradients[a][0] * area;
                let dy = gradients[a][1] * area;
                if C == IN_PLANE {
                    fx += t[XX] * dx + t[XY] * dy;
                    fy += t[XY] * dx + t[YY] * dy;
                    gross_force += (t[XX].abs() + t[YY].abs() + t[XY].abs()) * (dx.abs() + dy.abs());
                } else {
                    fx += t[XZ] * dx + t[YZ] * dy;
                    gross_force += (t[XZ].abs() + t[YZ].abs()) * (dx.abs() + dy.abs());
                }
                perimeter += dx.abs() + dy.abs();
            }
            for ((point, hoops), &area) in points.states.iter().zip(&points.hoops).zip(&points.measures) {
                fx += point.stress[ZZ] * hoops[a] * area;
                gross_force += (point.stress[ZZ] * hoops[a] * area).abs();
            }
            for ((point, corrections), &area) in points.states.iter().zip(&points.corrections).zip(&points.measures) {
                fx += (point.stress[XX] + point.stress[YY]) * corrections[a][0] * area;
                fy += (point.stress[XX] + point.stress[YY]) * corrections[a][1] * area;
            }
            for (lane, &cell) in batch.cells().iter().enumerate() {
                let node = cells[cell as usize].nodes()[a] as usize;
                if chunk.rows.contains(&node) {
                    let sums = &mut sums[node - chunk.rows.start];
                    sums.force[0] += fx.0[lane];
                    sums.force[1] += fy.0[lane];
                    sums.gross_force += gross_force.0[lane];
                    sums.perimeter += perimeter.0[lane];
                }
            }
        }
    }
    Ok(tangents)
}

impl Tangents {
    #[inline(always)]
    fn inspect<const C: usize>(&mut self, assembler: &Assembler<C>, batch: &Batch, points: &GaussPoints<2, C>) {
        for (index, point) in points.states.iter().enumerate() {
            let determinant = scaled_determinant(&point.tangent);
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
