//! The equations as Newton's method sees them.

use std::array::from_fn;
use std::borrow::Cow;
use std::hash::{DefaultHasher, Hasher};

use tipfield_algebra::{ConstraintStatus, Dof, LinearSolver, Matrix, MultiplierConstraints, parallel, vector};
use tipfield_fem::MaterialStates;
use tipfield_mesh::geometry::{Location, Vector};

use super::{Equations, secant};
use crate::nonlinear_operator::{LinearisedResidual, NonlinearOperator};

/// Equations with `U` unknowns at a node and `C` components in a tensor: 2 and 4 in the plane, 3 and 6 in a solid, and
/// 1 and 6 in anti-plane shear.
///
/// An unknown that follows others is counted from what they give it. The multipliers of contact come after the nodes.
#[derive(Clone, Copy)]
pub struct EquilibriumOperator<'a, const U: usize, const C: usize>(pub &'a Equations);

impl<const U: usize, const C: usize> EquilibriumOperator<'_, U, C> {
    /// `contact_forces` are those of the first so many pairs. The others have none.
    pub fn unknowns(&self, displacement: Vec<Vector>, contact_forces: &[Vector]) -> Vec<[f64; U]> {
        let multipliers = Vec::from_iter(self.0.contact.multipliers(contact_forces));
        let mut u = parallel::tabulate(self.nodes(), &|node| {
            let values = displacement.get(node).or_else(|| multipliers.get(node - displacement.len()));
            from_fn(|i| values.map_or(0.0, |values| values[i]))
        });
        self.0.dirichlet.affine_constraints.make_relative(&mut u);
        u
    }

    pub fn displacement(&self, mut u: Vec<[f64; U]>) -> Vec<Vector> {
        u.truncate(self.0.load.len());
        self.0.dirichlet.affine_constraints.distribute(&mut u);
        parallel::tabulate(u.len(), &|node| as_vector(u[node]))
    }

    /// The force on the left node of each pair, across the crack and along it.
    pub fn contact_forces(&self, u: &[[f64; U]]) -> Vec<Vector> {
        let force = |(pair, multipliers): (usize, Vector)| multipliers.map(|m| self.0.contact.stiffness(pair) * m);
        self.multipliers(u).into_iter().enumerate().map(force).collect()
    }

    fn multipliers(&self, u: &[[f64; U]]) -> Vec<Vector> {
        u[self.0.load.len()..].iter().copied().map(as_vector).collect()
    }

    /// The constraints of contact in their roles at `u`, and the gap of each.
    fn constraints(&self, u: &[[f64; U]], load_factor: f64) -> (MultiplierConstraints, Vec<f64>) {
        let Equations { contact, floating_bodies: loose, .. } = self.0;
        let mut gaps: Vec<f64> = contact.constraints.iter().map(|constraint| constraint.gap(u)).collect();
        for (jump, pair) in gaps.chunks_mut(U).zip(&contact.pairs) {
            jump[0] -= load_factor * pair.symmetry_plane_shift;
        }
        let jumps: Vec<Vector> = gaps.as_chunks::<U>().0.iter().copied().map(as_vector).collect();
        let mut roles = contact.statuses(&self.multipliers(u), &jumps);
        let trials: Vec<f64> =
            u[self.0.load.len()..].as_flattened().iter().zip(&gaps).map(|(m, gap)| m - gap).collect();
        loose.secure(contact, &trials, load_factor, &mut roles);
        (MultiplierConstraints { all: contact.constraints.clone(), statuses: roles }, gaps)
    }

    /// Has `assemble` add the internal forces of a displacement to the loads' and set their derivative, and then brings
    /// in the supports and contact. Returns what it gives, and the reactions.
    fn supported<T>(
        &self,
        u: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        mut tangent: Option<&mut Matrix<U>>,
        assemble: impl FnOnce(&[[f64; U]], &mut [[f64; U]], Option<&mut Matrix<U>>) -> T,
    ) -> (T, Vec<f64>) {
        let ties = &self.0.dirichlet.affine_constraints;
        let nodes = self.0.load.len();
        let forces = &mut residual[..nodes];
        vector::update(forces, |node, _| from_fn(|i| -load_factor * self.0.load[node][i]));
        let mut displacement = Cow::Borrowed(&u[..nodes]);
        if !ties.is_empty() {
            ties.distribute(displacement.to_mut());
        }
        let plain = &self.0.problem.mesh.layout().pattern;
        if let Some(tangent) = tangent.as_deref_mut() {
            tangent.shrink_pattern(plain);
        }
        let outcome = assemble(&displacement, forces, tangent.as_deref_mut());
        ties.condense_forces(forces);
        let (constraints, gaps) = self.constraints(u, load_factor);
        constraints.add_residual(u, &gaps, residual);
        if let Some(tangent) = tangent {
            tangent.extend_pattern(&self.0.pattern);
            ties.condense_matrix(plain, tangent);
            tangent.add_constraints(constraints);
            tangent.set_dirichlet_rows();
        }
        (outcome, self.take_reactions(u, load_factor, residual))
    }
}

fn as_vector<const U: usize>(values: [f64; U]) -> Vector {
    from_fn(|i| values.get(i).copied().unwrap_or_default())
}

impl<const U: usize, const C: usize> NonlinearOperator<U> for EquilibriumOperator<'_, U, C> {
    type Location = Location;
    type States = MaterialStates<C>;
    type Jacobian = Matrix<U>;
    type LinearSolver = LinearSolver<U>;

    fn nodes(&self) -> usize {
        self.0.load.len() + self.0.contact.pairs.len()
    }

    fn active_set_hash(&self, u: &[[f64; U]], load_factor: f64) -> u64 {
        let mut hasher = DefaultHasher::new();
        for role in self.constraints(u, load_factor).0.statuses {
            hasher.write_u8(match role {
                ConstraintStatus::Active => 0,
                ConstraintStatus::Inactive => 1,
                ConstraintStatus::Proportional { factor, .. } => 2 + u8::from(factor > 0.0),
            });
        }
        hasher.finish()
    }

    fn fixed(&self) -> &[Dof] {
        &self.0.dirichlet.fixed
    }

    fn prescribed_values(&self) -> &[f64] {
        &self.0.dirichlet.values
    }

    fn new_jacobian(&self) -> Matrix<U> {
        let Equations { pattern, dirichlet: supports, rigid_body_modes: motions, .. } = self.0;
        Matrix::new(pattern.clone(), supports.fixed.clone(), motions.pins.clone())
            .with_affine_constraints(supports.affine_constraints.clone())
    }

    fn residual(
        &self,
        u: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        tangent: Option<&mut Matrix<U>>,
    ) -> Result<Vec<f64>, Location> {
        let (outcome, reactions) = self.supported(u, load_factor, residual, tangent, |u, forces, tangent| {
            self.0.assembler::<C>().add_internal_forces(u, forces, tangent)
        });
        outcome.map(|()| reactions)
    }

    fn states_near(&self, u: &[[f64; U]], load_factor: f64) -> MaterialStates<C> {
        let mut displacement = u[..self.0.load.len()].to_vec();
        self.0.dirichlet.affine_constraints.distribute(&mut displacement);
        self.0.assembler().states_near(&displacement, secant::reference(self.0, load_factor))
    }

    fn linearised_residual(
        &self,
        states: &mut MaterialStates<C>,
        u: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        tangent: &mut Matrix<U>,
    ) -> LinearisedResidual {
        let (misfit, reactions) = self.supported(u, load_factor, residual, Some(tangent), |u, forces, tangent| {
            tangent
                .map_or(f64::INFINITY, |tangent| self.0.assembler().add_linearised_forces(states, u, forces, tangent))
        });
        LinearisedResidual { reactions, misfit }
    }

    fn external_force_norm(&self, load_factor: f64, reactions: &[f64]) -> f64 {
        self.0.external_force_norm(load_factor, reactions)
    }

    fn is_unloaded_rigid_motion(&self, u: &[[f64; U]]) -> bool {
        self.0.is_unloaded() && self.0.is_unstrained_by(&self.displacement(u.to_vec()))
    }
}
