//! From the nodes of a batch of cells to the state at its Gauss points.

use std::f64::consts::TAU;

use tipfield_formula::{LANES, Lanes, vectorised};
use tipfield_laws::{Need, Points};

use super::weak_form::{self, GaussPoints};
use super::{Assembler, IN_PLANE, mixed};
use crate::body::BatchLaw;
use crate::element::{Basis, MAX_NODES, Rule, Shape};
use crate::geometry::Point;
use crate::mesh::{Batch, Mesh};

impl<'a, const C: usize> Assembler<'a, C> {
    #[inline(always)]
    pub fn law(&self, batch: &'a Batch) -> BatchLaw<'a> {
        BatchLaw::new(self.body, batch, &self.rules[batch.shape])
    }

    /// Works out the strain of `u` and the law's response. The error is a place at which the law does not hold.
    #[inline(always)]
    pub fn gather<const U: usize>(
        &self,
        batch: &Batch,
        u: &[[f64; U]],
        need: Need,
        points: &mut GaussPoints<2, C>,
    ) -> Result<(), Point> {
        self.gather_strains(batch, u, points);
        self.law(batch).respond(&mut points.states, need);
        for (q, state) in points.states.iter().enumerate() {
            if !state.margin.all_positive() {
                let lane = state.margin.0.iter().take_while(|margin| **margin > 0.0).count();
                return Err(self.position(batch, lane, q));
            }
        }
        Ok(())
    }

    /// Works out the strain of `u` alone. It is large and has many callers, so it is compiled apart from them.
    #[inline(never)]
    pub fn gather_strains<const U: usize>(&self, batch: &Batch, u: &[[f64; U]], points: &mut GaussPoints<2, C>) {
        vectorised(
            #[inline(always)]
            || match batch.shape {
                Shape::Triangle3 => self.strains::<3, U>(batch, u, points),
                Shape::Triangle6 => self.strains::<6, U>(batch, u, points),
                Shape::Triangle7 => self.strains::<7, U>(batch, u, points),
                Shape::Quad4 => self.strains::<4, U>(batch, u, points),
                Shape::Quad8 => self.strains::<8, U>(batch, u, points),
                Shape::Quad9 => self.strains::<9, U>(batch, u, points),
            },
        );
    }

    /// Where Gauss point `q` of one lane lies.
    pub fn position(&self, batch: &Batch, lane: usize, q: usize) -> Point {
        self.mesh.element(batch.lanes[lane] as usize).map(&self.rules[batch.shape].bases[q]).position
    }

    #[inline(always)]
    fn strains<const NODES: usize, const U: usize>(
        &self,
        batch: &Batch,
        u: &[[f64; U]],
        points: &mut GaussPoints<2, C>,
    ) {
        let rule = &self.rules[batch.shape];
        if points.states.len() != rule.weights.len() {
            resize(points, rule.weights.len());
        }
        let x = offsets::<NODES, 2>(self.mesh, batch, self.mesh.nodes());
        let mut moved = offsets::<NODES, U>(self.mesh, batch, u);
        for (q, basis) in rule.bases.iter().enumerate() {
            let determinant = map_gradients(&x, basis, &mut points.gradients[q]);
            points.measures[q] = determinant * rule.weights[q];
            points.states[q].strain = if C == IN_PLANE {
                weak_form::strain(&moved, &points.gradients[q])
            } else {
                weak_form::strain(&moved.map(|moved| [moved[0]]), &points.gradients[q])
            };
        }
        if self.is_revolved {
            revolve(&x, at_first_node(self.mesh, batch, self.mesh.nodes()), rule, points);
            // A radial shift is no rigid motion.
            let shift = at_first_node(self.mesh, batch, u);
            for moved in &mut moved {
                moved[0] += shift;
            }
            points.add_hoop_strains(&moved);
        }
        match self.formulation.has_linear_dilatation(batch.shape) {
            None => points.corrections.clear(),
            Some(is_linear) => {
                mixed::set_corrections(&x, rule, is_linear, points);
                points.correct_strains(&moved);
            }
        }
    }
}

/// The first component of a nodal field, at each cell's first node.
fn at_first_node<const U: usize>(mesh: &Mesh, batch: &Batch, field: &[[f64; U]]) -> Lanes {
    Lanes::from_fn(|lane| field[mesh.cells()[batch.lanes[lane] as usize].nodes()[0] as usize][0])
}

/// Turns each point into a ring, for cells whose nodes lie at `x` from a first one of radius `first`.
#[inline(never)]
fn revolve<const C: usize>(x: &[[Lanes; 2]], first: Lanes, rule: &Rule, points: &mut GaussPoints<2, C>) {
    points.hoops.clear();
    for (measure, basis) in points.measures.iter_mut().zip(&rule.bases) {
        let radius = x.iter().zip(basis.values).fold(first, |sum, (node, value)| sum + node[0] * value);
        *measure = TAU * radius * *measure;
        // A lone unknown is a scalar field, which has no hoop term.
        if C == IN_PLANE {
            let curvature = 1.0 / radius;
            points.hoops.push(basis.values.map(|value| curvature * value));
        }
    }
}

fn resize<const C: usize>(points: &mut GaussPoints<2, C>, count: usize) {
    points.gradients.resize(count, Default::default());
    points.measures.resize(count, Lanes::ZERO);
    points.states.resize(count, Points::default());
}

/// Sets ∇Nₐ = J⁻ᵀ ∂Nₐ/∂ξ, where J = ∂x/∂ξ, and returns det J.
#[inline(always)]
fn map_gradients<const NODES: usize>(
    x: &[[Lanes; 2]; NODES],
    basis: &Basis,
    gradients: &mut [[Lanes; 2]; MAX_NODES],
) -> Lanes {
    let mut jacobian = [[Lanes::ZERO; 2]; 2];
    for a in 1..NODES {
        for i in 0..2 {
            jacobian[i][0] += x[a][i] * basis.gradients[a][0];
            jacobian[i][1] += x[a][i] * basis.gradients[a][1];
        }
    }
    let [[xr, xs], [yr, ys]] = jacobian;
    let determinant = xr * ys - xs * yr;
    let scale = 1.0 / determinant;
    let [[rx, sx], [ry, sy]] = [[ys * scale, -yr * scale], [-xs * scale, xr * scale]];
    for a in 0..NODES {
        let [dr, ds] = basis.gradients[a];
        gradients[a] = [rx * dr + sx * ds, ry * dr + sy * ds];
    }
    determinant
}

/// A nodal field less its value at each cell's first node, so that a large rigid shift costs no digits.
#[inline(always)]
fn offsets<const NODES: usize, const U: usize>(mesh: &Mesh, batch: &Batch, field: &[[f64; U]]) -> [[Lanes; U]; NODES] {
    let mut offsets = [[Lanes::ZERO; U]; NODES];
    for lane in 0..LANES {
        let nodes = &mesh.cells()[batch.lanes[lane] as usize].nodes()[..NODES];
        let first = field[nodes[0] as usize];
        for a in 1..NODES {
            let value = field[nodes[a] as usize];
            for i in 0..U {
                offsets[a][i].0[lane] = value[i] - first[i];
            }
        }
    }
    offsets
}
