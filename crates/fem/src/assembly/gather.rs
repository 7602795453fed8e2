//! The gather step of assembly: from the nodal values of a batch of cells to the state at its Gauss points.

use std::f64::consts::TAU;

use tipfield_formula::{LANES, Lanes, vectorised};
use tipfield_laws::{Need, Points};
use tipfield_mesh::element::{Basis, QuadratureRule};
use tipfield_mesh::geometry::Location;
use tipfield_mesh::{CellBatch, Mesh, Shape};

use super::weak_form::{self, GaussPoints, NodalVectors};
use super::{Assembler, PLANE_COMPONENTS, dispatch_on_shape, mixed};
use crate::body::BatchLaw;
use crate::quadrature::Coordinates;

/// Two cells are translates of each other if the offsets of their nodes agree to this relative tolerance. It allows for
/// the round-off error in a structured grid.
const TRANSLATE_TOLERANCE: f64 = 1e-12;

/// A nodal field with `width` values at each node. A caller may read only the leading values of a node.
#[derive(Clone, Copy)]
struct NodalValues<'a> {
    values: &'a [f64],
    width: usize,
}

impl<'a> NodalValues<'a> {
    #[inline(always)]
    fn of<const U: usize>(field: &'a [[f64; U]]) -> Self {
        Self { values: field.as_flattened(), width: U }
    }

    #[inline(always)]
    fn at<const U: usize>(self, node: u32) -> &'a [f64] {
        &self.values[self.width * node as usize..][..U]
    }
}

impl<'a, const C: usize> Assembler<'a, C> {
    #[inline(always)]
    pub fn law(&self, batch: &'a CellBatch) -> BatchLaw<'a> {
        BatchLaw::new(self.body, batch, &self.rules[batch.shape])
    }

    /// Computes the strain of `u` and the response of the constitutive law. The error is a point at which the strain is
    /// outside the domain of the law.
    #[inline(always)]
    pub fn gather<const U: usize>(
        &self,
        batch: &CellBatch,
        u: &[[f64; U]],
        need: Need,
        points: &mut GaussPoints<C>,
    ) -> Result<(), Location> {
        self.gather_strains(batch, u, points);
        self.law(batch).evaluate(&mut points.states, need);
        for (q, state) in points.states.iter().enumerate() {
            if !state.margin.all_positive() {
                let lane = state.margin.0.iter().take_while(|margin| **margin > 0.0).count();
                return Err(self.gauss_point_location(batch, lane, q));
            }
        }
        Ok(())
    }

    /// Computes the strain of `u`, without evaluating the law.
    #[inline(always)]
    pub fn gather_strains<const U: usize>(&self, batch: &CellBatch, u: &[[f64; U]], points: &mut GaussPoints<C>) {
        dispatch_on_shape!(
            batch.shape,
            true,
            C != PLANE_COMPONENTS,
            strains_vectorised::<C>(self, batch, NodalValues::of(u), points)
        );
    }

    /// The location of Gauss point `q` of the cell in one lane.
    pub fn gauss_point_location(&self, batch: &CellBatch, lane: usize, q: usize) -> Location {
        let element = self.mesh.element(batch.lanes[lane] as usize);
        self.mesh.location(element.map(&self.rules[batch.shape].bases[q]).position)
    }

    #[inline(always)]
    fn displacement_offsets<const NODES: usize, const U: usize>(
        &self,
        batch: &CellBatch,
        u: NodalValues,
        points: &GaussPoints<C>,
    ) -> [[Lanes; U]; NODES] {
        let mut displacements = offsets(self.mesh, batch, u);
        if !self.remainder.is_empty() {
            let value = |node: usize, i: usize| u.at::<U>(node as u32)[i];
            self.set_precise_offsets(batch, &value, &points.gradients[0], &mut displacements);
        }
        displacements
    }

    #[inline(always)]
    fn strains<const NODES: usize, const D: usize>(
        &self,
        batch: &CellBatch,
        u: NodalValues,
        points: &mut GaussPoints<C>,
    ) {
        let rule = &self.rules[batch.shape];
        let is_axisymmetric = self.coordinates == Coordinates::Axisymmetric;
        let x = set_geometry::<NODES, D, C>(self.mesh, batch, rule, self.coordinates, points);
        // Six components on a plane mesh mean anti-plane shear.
        if C != PLANE_COMPONENTS && D == 2 {
            return set_strains::<NODES, 1, D, C>(&self.displacement_offsets(batch, u, points), points);
        }
        let mut displacements = self.displacement_offsets::<NODES, D>(batch, u, points);
        set_strains::<NODES, D, D, C>(&displacements, points);
        if C == PLANE_COMPONENTS && is_axisymmetric {
            // A radial translation is not a rigid-body mode, so the hoop strain needs the whole displacement.
            let translation = at_first_node(self.mesh, batch, u);
            for displacement in &mut displacements {
                displacement[0] += translation;
            }
            points.add_hoop_strains(&displacements);
        }
        match mixed::axes_of_dilatation(self.formulation, batch.shape) {
            None => points.bbar_corrections.clear(),
            Some(axes) => {
                mixed::set_corrections(&x, rule, axes, points);
                points.correct_strains(&displacements);
            }
        }
    }
}

/// Computes the shape-function gradients and the volume elements of a batch, without any strain.
pub(super) fn gather_geometry<const C: usize>(
    mesh: &Mesh,
    batch: &CellBatch,
    rule: &QuadratureRule,
    coordinates: Coordinates,
    points: &mut GaussPoints<C>,
) {
    dispatch_on_shape!(
        batch.shape,
        true,
        C != PLANE_COMPONENTS,
        geometry_vectorised::<C>(mesh, batch, rule, coordinates, points)
    );
}

#[inline(never)]
fn geometry_vectorised<const NODES: usize, const D: usize, const C: usize>(
    mesh: &Mesh,
    batch: &CellBatch,
    rule: &QuadratureRule,
    coordinates: Coordinates,
    points: &mut GaussPoints<C>,
) {
    vectorised(
        #[inline(always)]
        || _ = set_geometry::<NODES, D, C>(mesh, batch, rule, coordinates, points),
    );
}

/// Sets the shape-function gradients and the volume elements. Returns the offsets of the nodes from the first one.
#[inline(always)]
fn set_geometry<const NODES: usize, const D: usize, const C: usize>(
    mesh: &Mesh,
    batch: &CellBatch,
    rule: &QuadratureRule,
    coordinates: Coordinates,
    points: &mut GaussPoints<C>,
) -> [[Lanes; D]; NODES] {
    if points.states.len() != rule.weights.len() {
        resize(points, rule.weights.len());
    }
    let is_axisymmetric = coordinates == Coordinates::Axisymmetric;
    let positions = NodalValues::of(mesh.nodes());
    let x = offsets::<NODES, D>(mesh, batch, positions);
    if is_axisymmetric || !are_translates(x.as_flattened(), &points.offsets) {
        x.as_flattened().clone_into(&mut points.offsets);
        for (q, basis) in rule.bases.iter().enumerate() {
            points.dx[q] = map_gradients(&x, basis, &mut points.gradients[q]) * rule.weights[q];
        }
    }
    if C == PLANE_COMPONENTS && is_axisymmetric {
        apply_axisymmetry(&x, at_first_node(mesh, batch, positions), rule, points);
    }
    x
}

/// Computes the strains of a batch with SIMD instructions. The function is large and has many callers, so it is not
/// inlined.
#[inline(never)]
fn strains_vectorised<const NODES: usize, const D: usize, const C: usize>(
    assembler: &Assembler<C>,
    batch: &CellBatch,
    u: NodalValues,
    points: &mut GaussPoints<C>,
) {
    vectorised(
        #[inline(always)]
        || assembler.strains::<NODES, D>(batch, u, points),
    );
}

#[inline(always)]
fn set_strains<const NODES: usize, const U: usize, const D: usize, const C: usize>(
    displacements: &[[Lanes; U]; NODES],
    points: &mut GaussPoints<C>,
) {
    for (state, gradients) in points.states.iter_mut().zip(&points.gradients) {
        state.strain = weak_form::strain::<NODES, U, D, C>(displacements, gradients);
    }
}

/// Whether the cell in each lane is a translate of the earlier cell in that lane, so that its shape-function gradients
/// can be reused.
#[inline(always)]
fn are_translates(offsets: &[Lanes], earlier: &[Lanes]) -> bool {
    if offsets.len() != earlier.len() {
        return false;
    }
    for (offset, earlier) in offsets.iter().zip(earlier) {
        let slack = TRANSLATE_TOLERANCE * offset.abs() - (*offset - *earlier).abs();
        // Two offsets of zero have a slack of zero, and must count as equal.
        if !(slack + f64::MIN_POSITIVE).all_positive() {
            return false;
        }
    }
    true
}

/// The first component of a nodal field, at each cell's first node.
fn at_first_node(mesh: &Mesh, batch: &CellBatch, field: NodalValues) -> Lanes {
    Lanes::from_fn(|lane| field.at::<1>(mesh.cells()[batch.lanes[lane] as usize].nodes()[0])[0])
}

/// Multiplies each volume element by 2πr, and sets the hoop factors Nₐ/r. The nodes of the cells lie at the offsets `x`
/// from a first node, whose radius is `first_radius`.
#[inline(never)]
fn apply_axisymmetry<const D: usize, const C: usize>(
    x: &[[Lanes; D]],
    first_radius: Lanes,
    rule: &QuadratureRule,
    points: &mut GaussPoints<C>,
) {
    points.hoop_factors.resize(rule.bases.len(), Default::default());
    for (q, basis) in rule.bases.iter().enumerate() {
        let radius = x.iter().zip(&basis.values).fold(first_radius, |sum, (node, value)| sum + node[0] * *value);
        points.dx[q] = TAU * radius * points.dx[q];
        let inverse_radius = 1.0 / radius;
        for (hoop, value) in points.hoop_factors[q].iter_mut().zip(&basis.values[..x.len()]) {
            *hoop = inverse_radius * *value;
        }
    }
}

fn resize<const C: usize>(points: &mut GaussPoints<C>, count: usize) {
    points.gradients.resize(count, Default::default());
    points.dx.resize(count, Lanes::ZERO);
    points.states.resize(count, Points::default());
}

/// Sets ∇Nₐ = J⁻ᵀ ∂Nₐ/∂ξ, where J = ∂x/∂ξ, and returns det J.
#[inline(always)]
fn map_gradients<const NODES: usize, const D: usize>(
    x: &[[Lanes; D]; NODES],
    basis: &Basis,
    gradients: &mut NodalVectors,
) -> Lanes {
    let mut jacobian = [[Lanes::ZERO; D]; D];
    for a in 1..NODES {
        for i in 0..D {
            for k in 0..D {
                jacobian[i][k] += x[a][i] * basis.gradients[a][k];
            }
        }
    }
    let mut inverse = cofactors(&jacobian);
    let mut determinant = jacobian[0][0] * inverse[0][0];
    for k in 1..D {
        determinant += jacobian[0][k] * inverse[0][k];
    }
    let scale = 1.0 / determinant;
    for i in 0..D {
        for k in 0..D {
            inverse[i][k] = inverse[i][k] * scale;
        }
    }
    for a in 0..NODES {
        for i in 0..D {
            let mut derivative = inverse[i][0] * basis.gradients[a][0];
            for k in 1..D {
                derivative += inverse[i][k] * basis.gradients[a][k];
            }
            gradients[a][i] = derivative;
        }
    }
    determinant
}

/// The cofactor matrix, det(J) J⁻ᵀ.
#[inline(always)]
fn cofactors<const D: usize>(j: &[[Lanes; D]; D]) -> [[Lanes; D]; D] {
    let mut cofactors = [[Lanes::ZERO; D]; D];
    for i in 0..D {
        for k in 0..D {
            let [p, q, r, s] = [(i + 1) % D, (i + 2) % D, (k + 1) % D, (k + 2) % D];
            cofactors[i][k] = match D {
                2 if i == k => j[p][r],
                2 => -j[p][r],
                _ => j[p][r] * j[q][s] - j[p][s] * j[q][r],
            };
        }
    }
    cofactors
}

/// A nodal field minus its value at each cell's first node, so that a large rigid translation causes no round-off
/// error.
#[inline(always)]
fn offsets<const NODES: usize, const U: usize>(
    mesh: &Mesh,
    batch: &CellBatch,
    field: NodalValues,
) -> [[Lanes; U]; NODES] {
    let mut offsets = [[Lanes::ZERO; U]; NODES];
    for lane in 0..LANES {
        let nodes = &mesh.cells()[batch.lanes[lane] as usize].nodes()[..NODES];
        let first = field.at::<U>(nodes[0]);
        for a in 1..NODES {
            let value = field.at::<U>(nodes[a]);
            for i in 0..U {
                offsets[a][i].0[lane] = value[i] - first[i];
            }
        }
    }
    offsets
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_translates_only_if_every_offset_agrees_to_round_off() {
        for size in [1e-30, 1.0, 1e30] {
            let thin = [0.0, 1e-9 * size, -size].map(Lanes::splat);
            let changed = |offset: usize, change: f64| {
                let mut other = thin;
                other[offset].0[LANES - 1] += change;
                are_translates(&other, &thin)
            };
            assert!(changed(0, 0.0) && changed(1, 1e-23 * size) && changed(2, 1e-14 * size));
            assert!(!changed(0, 1e-20 * size) && !changed(1, 1e-20 * size) && !changed(2, 1e-11 * size));
            assert!(!are_translates(&thin, &thin[..2]));
        }
    }
}
