//! The equations as Newton's method sees them.

use std::array::from_fn;

use tipfield_algebra::{Dof, Matrix, vector};

use super::{Equations, secant};
use crate::Point;
use crate::assembly::States;
use crate::geometry::Pair;
use crate::system::{Linearised, System};

/// Equations with `U` unknowns at a node and `C` components in a tensor: 2 and 4, or in anti-plane shear 1 and 6.
///
/// An unknown that follows others is counted from what they give it.
#[derive(Clone, Copy)]
pub struct Discrete<'a, const U: usize, const C: usize>(pub &'a Equations);

impl<const U: usize, const C: usize> Discrete<'_, U, C> {
    pub fn unknowns(&self, displacement: Vec<Pair>) -> Vec<[f64; U]> {
        let mut u: Vec<[f64; U]> = displacement.into_iter().map(|pair| from_fn(|i| pair[i])).collect();
        self.0.supports.ties.make_relative(&mut u);
        u
    }

    pub fn displacement(&self, mut u: Vec<[f64; U]>) -> Vec<Pair> {
        self.0.supports.ties.follow(&mut u);
        u.into_iter().map(|u| from_fn(|i| u.get(i).copied().unwrap_or_default())).collect()
    }

    /// Has `assemble` add the internal forces of a displacement to the loads' and set their derivative, and then brings
    /// in the supports. Returns what it gives, and the reactions.
    fn supported<T>(
        &self,
        u: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        mut tangent: Option<&mut Matrix<U>>,
        assemble: impl FnOnce(&[[f64; U]], &mut [[f64; U]], Option<&mut Matrix<U>>) -> T,
    ) -> (T, Vec<f64>) {
        let ties = &self.0.supports.ties;
        vector::update(residual, |node, _| from_fn(|i| -load_factor * self.0.load[node][i]));
        let outcome = if ties.is_empty() {
            assemble(u, residual, tangent.as_deref_mut())
        } else {
            let mut displacement = u.to_vec();
            ties.follow(&mut displacement);
            let pattern = &self.0.problem.mesh.layout().pattern;
            let mut plain = tangent.as_ref().map(|_| Matrix::new(pattern.clone(), Vec::new(), Vec::new()));
            let outcome = assemble(&displacement, residual, plain.as_mut());
            ties.pass_forces(residual);
            if let (Some(plain), Some(tied)) = (&plain, tangent.as_deref_mut()) {
                ties.transform(plain, tied);
            }
            outcome
        };
        if let Some(tangent) = tangent {
            tangent.constrain();
        }
        // The row of a fixed unknown holds its distance from the set value.
        let mut reactions = Vec::with_capacity(self.fixed().len());
        for (&Dof { node, axis }, value) in self.fixed().iter().zip(self.set_values()) {
            reactions.push(residual[node][axis]);
            residual[node][axis] = u[node][axis] - load_factor * value;
        }
        (outcome, reactions)
    }
}

impl<const U: usize, const C: usize> System<U> for Discrete<'_, U, C> {
    type Place = Point;
    type States = States<C>;

    fn nodes(&self) -> usize {
        self.0.load.len()
    }

    fn fixed(&self) -> &[Dof] {
        &self.0.supports.fixed
    }

    fn set_values(&self) -> &[f64] {
        &self.0.supports.values
    }

    fn matrix(&self) -> Matrix<U> {
        let Equations { pattern, supports, motions, .. } = self.0;
        Matrix::new(pattern.clone(), supports.fixed.clone(), motions.pins.clone()).with_ties(supports.ties.clone())
    }

    fn residual(
        &self,
        u: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        tangent: Option<&mut Matrix<U>>,
    ) -> Result<Vec<f64>, Point> {
        let (outcome, reactions) = self.supported(u, load_factor, residual, tangent, |u, forces, tangent| {
            self.0.assembler::<C>().add_internal_forces(u, forces, tangent)
        });
        outcome.map(|()| reactions)
    }

    fn states_near(&self, u: &[[f64; U]], load_factor: f64) -> States<C> {
        let mut displacement = u.to_vec();
        self.0.supports.ties.follow(&mut displacement);
        self.0.assembler().states_near(&displacement, secant::reference(self.0, load_factor))
    }

    fn linearised_residual(
        &self,
        states: &mut States<C>,
        u: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        tangent: &mut Matrix<U>,
    ) -> Linearised {
        let (misfit, reactions) = self.supported(u, load_factor, residual, Some(tangent), |u, forces, tangent| {
            tangent
                .map_or(f64::INFINITY, |tangent| self.0.assembler().add_linearised_forces(states, u, forces, tangent))
        });
        Linearised { reactions, misfit }
    }

    fn acting_force(&self, load_factor: f64, reactions: &[f64]) -> f64 {
        self.0.acting_force(load_factor, reactions)
    }

    fn is_unloaded_rigid_motion(&self, u: &[[f64; U]]) -> bool {
        self.0.is_unloaded() && self.0.is_unstrained_by(&self.displacement(u.to_vec()))
    }
}
