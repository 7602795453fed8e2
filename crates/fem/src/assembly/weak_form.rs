//! The weak form of equilibrium: the element forces and the element stiffness matrices, without the gather and scatter
//! steps.
//!
//! With Nₐ the shape function of node a, the force on that node and its change when node b moves by δu are
//!
//! ```text
//! fₐ  = ∫ T ∇Nₐ dx,               T  = T(ε),         ε  = Σₐ sym(uₐ ⊗ ∇Nₐ)
//! δfₐ = ∫ δT ∇Nₐ dx,              δT = ∂T/∂ε : δε,   δε = sym(δu ⊗ ∇N_b)
//! ```
//!
//! In the [mixed formulation](super::mixed) each node adds (uₐ·cₐ) I to the strain, and so ∫ (T:I) cₐ dx to its force.
//!
//! In an axisymmetric body, dx = 2πr dA. Each node adds uₐᵣ hₐ to the hoop strain, where hₐ = Nₐ/r, and so ∫ T33 hₐ dx
//! to its radial force.
//!
//! The same code is used for each kind of body:
//!
//! | body | unknowns at a node, `U` | dimensions, `D` | components of a tensor, `C` |
//! | --- | --- | --- | --- |
//! | plane or axisymmetric | 2 | 2 | 4 |
//! | in anti-plane shear | 1 | 2 | 6 |
//! | solid | 3 | 3 | 6 |

use tipfield_formula::Lanes;
use tipfield_laws::{COMPONENT, Points, XY, ZZ};
use tipfield_mesh::element::MAX_NODES;

use super::scatter::ElementStiffness;

/// The exact identity of floating-point addition. The compiler removes an addition of −0, but must keep an addition of
/// +0.
const NEGATIVE_ZERO: Lanes = Lanes::splat(-0.0);

/// A vector for each node of a cell. A plane cell does not use the third component.
pub(crate) type NodalVectors = [[Lanes; 3]; MAX_NODES];

/// The quadrature points of a batch of cells.
#[derive(Default)]
pub struct GaussPoints<const C: usize> {
    /// The coordinates of the nodes relative to the first node, for which the gradients and the volume elements were
    /// computed.
    pub offsets: Vec<Lanes>,
    /// The shape-function gradient ∇Nₐ for each point and each node a.
    pub gradients: Vec<NodalVectors>,
    /// The B-bar correction cₐ for each point and each node a. The list is empty unless the formulation is mixed.
    pub bbar_corrections: Vec<NodalVectors>,
    /// The hoop factor hₐ = Nₐ/r for each point and each node a. The list is empty unless the body is axisymmetric.
    pub hoop_factors: Vec<[Lanes; MAX_NODES]>,
    /// The area or volume element dx (JxW) of each point.
    pub dx: Vec<Lanes>,
    pub states: Vec<Points<C>>,
}

impl<const C: usize> GaussPoints<C> {
    /// The internal force fₐ on each node a.
    #[inline(always)]
    pub fn forces<const NODES: usize, const U: usize, const D: usize>(&self) -> [[Lanes; U]; NODES] {
        let mut forces = [[Lanes::ZERO; U]; NODES];
        for ((state, gradients), &dx) in self.states.iter().zip(&self.gradients).zip(&self.dx) {
            let stress = scaled(state.stress, dx);
            for a in 0..NODES {
                add(&mut forces[a], stress_times_gradient::<U, D, C>(&stress, &gradients[a]));
            }
        }
        for ((state, corrections), &dx) in self.states.iter().zip(&self.bbar_corrections).zip(&self.dx) {
            add_correction_forces(&mut forces, trace::<D, C>(&state.stress) * dx, corrections);
        }
        for ((state, hoops), &dx) in self.states.iter().zip(&self.hoop_factors).zip(&self.dx) {
            add_hoop_forces(&mut forces, state.stress[ZZ] * dx, hoops);
        }
        forces
    }

    /// The term of point `q` in the force on node `a`, for any stress that has been multiplied by dx.
    #[inline(always)]
    pub(super) fn force_of<const U: usize>(&self, stress: &[Lanes; C], q: usize, a: usize) -> [Lanes; U] {
        let gradient = &self.gradients[q][a];
        let (mut force, trace) = match U {
            3 => (stress_times_gradient::<U, 3, C>(stress, gradient), trace::<3, C>(stress)),
            _ => (stress_times_gradient::<U, 2, C>(stress, gradient), trace::<2, C>(stress)),
        };
        if let Some(corrections) = self.bbar_corrections.get(q) {
            for i in 0..U {
                force[i] += trace * corrections[a][i];
            }
        }
        if let Some(hoops) = self.hoop_factors.get(q) {
            force[0] += stress[ZZ] * hoops[a];
        }
        force
    }

    /// The element stiffness matrix: δfₐ for each node a, when unknown j of node b changes by 1.
    #[inline(always)]
    pub fn stiffness<const NODES: usize, const U: usize, const D: usize>(&self) -> ElementStiffness<NODES, U> {
        let mut columns = [[[[Lanes::ZERO; U]; NODES]; U]; NODES];
        // In this order the sums for one j stay in the L1 cache, and each point is read once for them.
        for j in 0..U {
            for ((state, gradients), &dx) in self.states.iter().zip(&self.gradients).zip(&self.dx) {
                for b in 1..NODES {
                    let stress = stress_increment::<U, D, C>(&state.tangent, j, weighted_gradient(&gradients[b], dx));
                    for a in 1..NODES {
                        add(&mut columns[b][j][a], stress_times_gradient::<U, D, C>(&stress, &gradients[a]));
                    }
                }
            }
        }
        complete_for_first_node(&mut columns);
        if !(self.bbar_corrections.is_empty() && self.hoop_factors.is_empty()) {
            for b in 0..NODES {
                for j in 0..U {
                    self.add_bbar_and_hoop_stiffness::<U, D>(b, j, &mut columns[b][j]);
                }
            }
        }
        columns
    }

    /// Adds the terms of δfₐ that contain a B-bar correction c or a hoop factor h, of node b, of node a, or of both.
    #[inline(never)]
    fn add_bbar_and_hoop_stiffness<const U: usize, const D: usize>(
        &self,
        b: usize,
        j: usize,
        forces: &mut [[Lanes; U]],
    ) {
        for (q, &dx) in self.dx.iter().enumerate() {
            let tangent = &self.states[q].tangent;
            let corrections = self.bbar_corrections.get(q);
            let hoops = self.hoop_factors.get(q);
            let volumetric = corrections.map_or(Lanes::ZERO, |corrections| corrections[b][j] * dx);
            let hoop = hoops.filter(|_| j == 0).map_or(Lanes::ZERO, |hoops| hoops[b] * dx);
            let mut stress = tangent.map(|row| trace::<D, C>(&row) * volumetric + row[ZZ] * hoop);
            for (force, gradient) in forces.iter_mut().zip(&self.gradients[q]) {
                add(force, stress_times_gradient::<U, D, C>(&stress, gradient));
            }
            add(&mut stress, stress_increment::<U, D, C>(tangent, j, weighted_gradient(&self.gradients[q][b], dx)));
            if let Some(corrections) = corrections {
                add_correction_forces(forces, trace::<D, C>(&stress), corrections);
            }
            if let Some(hoops) = hoops {
                add_hoop_forces(forces, stress[ZZ], hoops);
            }
        }
    }

    /// Adds the hoop strain uᵣ/r to ε33 at each point.
    #[inline(never)]
    pub fn add_hoop_strains<const U: usize>(&mut self, u: &[[Lanes; U]]) {
        for (state, hoops) in self.states.iter_mut().zip(&self.hoop_factors) {
            for (u, hoop) in u.iter().zip(hoops) {
                state.strain[ZZ] += u[0] * *hoop;
            }
        }
    }

    /// Converts the strain ε at each point to the strain ε̄ of the mixed formulation.
    #[inline(never)]
    pub fn correct_strains<const D: usize>(&mut self, u: &[[Lanes; D]]) {
        for (state, corrections) in self.states.iter_mut().zip(&self.bbar_corrections) {
            let mut volumetric = Lanes::ZERO;
            for (u, correction) in u.iter().zip(corrections) {
                for i in 0..D {
                    volumetric += u[i] * correction[i];
                }
            }
            for i in 0..D {
                state.strain[i] += volumetric;
            }
        }
    }
}

/// Fills in the rows and columns of the first node. The shape-function gradients add up to zero, so the forces in each
/// column do too, and so do the columns for each j.
#[inline(always)]
fn complete_for_first_node<const NODES: usize, const U: usize>(columns: &mut ElementStiffness<NODES, U>) {
    for j in 0..U {
        for i in 0..U {
            for b in 1..NODES {
                let mut sum = Lanes::ZERO;
                for a in 1..NODES {
                    sum += columns[b][j][a][i];
                }
                columns[b][j][0][i] = -sum;
            }
            for a in 0..NODES {
                let mut sum = Lanes::ZERO;
                for b in 1..NODES {
                    sum += columns[b][j][a][i];
                }
                columns[0][j][a][i] = -sum;
            }
        }
    }
}

/// The trace A:I over the first `D` axes.
#[inline(always)]
fn trace<const D: usize, const C: usize>(tensor: &[Lanes; C]) -> Lanes {
    tensor[1..D].iter().fold(tensor[0], |sum, component| sum + *component)
}

#[inline(always)]
fn add_correction_forces<const U: usize>(forces: &mut [[Lanes; U]], trace: Lanes, corrections: &NodalVectors) {
    for (force, correction) in forces.iter_mut().zip(corrections) {
        for i in 0..U {
            force[i] += trace * correction[i];
        }
    }
}

#[inline(always)]
fn add_hoop_forces<const U: usize>(forces: &mut [[Lanes; U]], hoop_stress: Lanes, hoops: &[Lanes]) {
    for (force, hoop) in forces.iter_mut().zip(hoops) {
        force[0] += hoop_stress * *hoop;
    }
}

/// The strain ε, from displacements that are relative to the displacement of the first node.
#[inline(always)]
pub(super) fn strain<const NODES: usize, const U: usize, const D: usize, const C: usize>(
    u: &[[Lanes; U]; NODES],
    gradients: &NodalVectors,
) -> [Lanes; C] {
    let mut strain = [Lanes::ZERO; C];
    for a in 1..NODES {
        let mut contribution = [NEGATIVE_ZERO; C];
        for i in 0..U {
            for k in 0..D {
                let component = component::<U>(i, k);
                contribution[component] = u[a][i] * gradients[a][k] + contribution[component];
            }
        }
        add(&mut strain, contribution);
    }
    for shear in XY..C {
        strain[shear] = 0.5 * strain[shear];
    }
    strain
}

/// The stress increment ∂T/∂ε : sym(eⱼ ⊗ ∇N). The zero components of that strain are skipped.
#[inline(always)]
fn stress_increment<const U: usize, const D: usize, const C: usize>(
    tangent: &[[Lanes; C]; C],
    j: usize,
    gradient: [Lanes; D],
) -> [Lanes; C] {
    let mut stress = [NEGATIVE_ZERO; C];
    for k in 0..D {
        let component = component::<U>(j, k);
        let strain = if component < XY { gradient[k] } else { 0.5 * gradient[k] };
        for row in 0..C {
            stress[row] = tangent[row][component] * strain + stress[row];
        }
    }
    stress
}

/// The product T ∇N, with one component for each unknown of a node.
#[inline(always)]
fn stress_times_gradient<const U: usize, const D: usize, const C: usize>(
    stress: &[Lanes; C],
    gradient: &[Lanes; 3],
) -> [Lanes; U] {
    let mut force = [NEGATIVE_ZERO; U];
    for i in 0..U {
        for k in 0..D {
            force[i] = stress[component::<U>(i, k)] * gradient[k] + force[i];
        }
    }
    force
}

/// The component of a tensor that ∂uᵢ/∂xₖ belongs to. A single unknown is the displacement along z.
#[inline(always)]
const fn component<const U: usize>(i: usize, k: usize) -> usize {
    if U == 1 { COMPONENT[2][k] } else { COMPONENT[i][k] }
}

/// The first `D` components of a gradient, multiplied by dx.
#[inline(always)]
fn weighted_gradient<const D: usize>(gradient: &[Lanes; 3], dx: Lanes) -> [Lanes; D] {
    let mut weighted = [dx; D];
    for k in 0..D {
        weighted[k] = gradient[k] * dx;
    }
    weighted
}

#[inline(always)]
fn scaled<const N: usize>(mut values: [Lanes; N], factor: Lanes) -> [Lanes; N] {
    for i in 0..N {
        values[i] = values[i] * factor;
    }
    values
}

#[inline(always)]
fn add<const N: usize>(sums: &mut [Lanes; N], terms: [Lanes; N]) {
    for i in 0..N {
        sums[i] += terms[i];
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;

    /// The shape-function gradients of the reference tetrahedron.
    const TETRAHEDRON: [[f64; 3]; 4] = [[-1.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

    fn gradients() -> [[Lanes; 3]; MAX_NODES] {
        from_fn(|a| TETRAHEDRON.get(a).unwrap_or(&[0.0; 3]).map(Lanes::splat))
    }

    #[test]
    fn in_a_solid_each_derivative_goes_to_its_own_component() {
        let u = [[0.0; 3], [1.0, 2.0, 4.0], [8.0, 16.0, 32.0], [64.0, 128.0, 256.0]].map(|u| u.map(Lanes::splat));
        let strain = strain::<4, 3, 3, 6>(&u, &gradients());
        assert_eq!(strain.map(|component| component.0[0]), [1.0, 16.0, 256.0, 5.0, 34.0, 80.0]);
    }

    #[test]
    fn a_solid_under_hookes_law_has_the_textbook_stiffness() {
        let lambda = 3.0;
        let mu = 5.0;
        let volume = 0.25;
        let delta = |i: usize, j: usize| f64::from(i == j);
        let hooke = |i: usize, j: usize| 2.0 * mu * delta(i, j) + lambda * f64::from(i < XY && j < XY);
        let state = Points::<6> { tangent: from_fn(|i| from_fn(|j| Lanes::splat(hooke(i, j)))), ..Points::default() };
        let points = GaussPoints {
            gradients: vec![gradients()],
            dx: vec![Lanes::splat(volume)],
            states: vec![state],
            ..GaussPoints::default()
        };
        let columns = points.stiffness::<4, 3, 3>();
        for (b, gb) in TETRAHEDRON.into_iter().enumerate() {
            for j in 0..3 {
                for (force, ga) in columns[b][j].into_iter().zip(TETRAHEDRON) {
                    let gradient_product: f64 = (0..3).map(|k| ga[k] * gb[k]).sum();
                    let expected =
                        |i| lambda * ga[i] * gb[j] + mu * ga[j] * gb[i] + mu * delta(i, j) * gradient_product;
                    assert_eq!(force.map(|force| force.0[0]), from_fn(|i| volume * expected(i)));
                }
            }
        }
    }
}
