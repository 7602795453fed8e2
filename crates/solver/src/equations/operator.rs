//! The equilibrium equations as a nonlinear operator for Newton's method.

use std::array::from_fn;
use std::borrow::Cow;
use std::hash::{DefaultHasher, Hasher};

use tipfield_algebra::{
    ConstraintStatus, Dof, LinearSolver, Matrix, MultiplierConstraints, Operator, parallel, vector,
};
use tipfield_fem::{Assembler, MaterialStates};
use tipfield_mesh::geometry::{Location, Vector};
use tipfield_newton::{LinearisedResidual, NonlinearOperator, Progress, Zone};

use super::{Equations, secant};

/// The equilibrium equations with `U` unknowns at a node and `C` components in a tensor. These numbers are 2 and 4 in
/// the plane, 3 and 6 in a solid, and 1 and 6 in anti-plane shear.
///
/// A dependent unknown is measured relative to the weighted sum of its masters. The Lagrange multipliers of contact are
/// stored after the nodes.
#[derive(Clone, Copy)]
pub struct EquilibriumOperator<'a, const U: usize, const C: usize>(pub &'a Equations);

impl<const U: usize, const C: usize> EquilibriumOperator<'_, U, C> {
    /// Builds the vector of unknowns from a displacement and contact forces. If `contact_forces` is shorter than the
    /// list of pairs, the remaining pairs have zero force.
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

    /// The contact force on the left node of each pair, in normal and tangential components.
    pub fn contact_forces(&self, u: &[[f64; U]]) -> Vec<Vector> {
        let force = |(pair, multipliers): (usize, Vector)| multipliers.map(|m| self.0.contact.stiffness(pair) * m);
        self.multipliers(u).into_iter().enumerate().map(force).collect()
    }

    /// The displacement of each node, with `U` components.
    fn nodal_values<'u>(&self, u: &'u [[f64; U]]) -> Cow<'u, [[f64; U]]> {
        let mut displacement = Cow::Borrowed(&u[..self.0.load.len()]);
        if !self.0.dirichlet.affine_constraints.is_empty() {
            self.0.dirichlet.affine_constraints.distribute(displacement.to_mut());
        }
        displacement
    }

    fn multipliers(&self, u: &[[f64; U]]) -> Vec<Vector> {
        u[self.0.load.len()..].iter().copied().map(as_vector).collect()
    }

    /// The contact constraints with their statuses at `u`, and the gap of each constraint.
    fn constraints(&self, u: &[[f64; U]], load_factor: f64) -> (MultiplierConstraints, Vec<f64>) {
        let Equations { contact, floating_bodies, .. } = self.0;
        let mut gaps: Vec<f64> = contact.constraints.iter().map(|constraint| constraint.gap(u)).collect();
        for (jump, pair) in gaps.chunks_mut(U).zip(&contact.pairs) {
            jump[0] -= load_factor * pair.symmetry_plane_shift;
            for (slip, earlier) in jump[1..].iter_mut().zip(pair.earlier_slip) {
                *slip -= load_factor * earlier;
            }
        }
        let jumps: Vec<Vector> = gaps.as_chunks::<U>().0.iter().copied().map(as_vector).collect();
        let mut statuses = contact.statuses(&self.multipliers(u), &jumps);
        let trials: Vec<f64> =
            u[self.0.load.len()..].as_flattened().iter().zip(&gaps).map(|(m, gap)| m - gap).collect();
        floating_bodies.constrain_floating_modes(contact, &trials, load_factor, &mut statuses);
        (MultiplierConstraints { all: contact.constraints.clone(), statuses }, gaps)
    }

    /// The [residual](NonlinearOperator::residual) with the internal forces of another assembler.
    pub(crate) fn residual_by(
        &self,
        assembler: Assembler<C>,
        u: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        jacobian: Option<&mut Matrix<U>>,
    ) -> Result<Vec<f64>, Location> {
        let (outcome, reactions) =
            self.assemble_constrained(u, load_factor, residual, jacobian, |u, forces, jacobian| {
                assembler.add_internal_forces(u, forces, jacobian)
            });
        outcome.map(|()| reactions)
    }

    /// Assembles the residual and the Jacobian, and applies the Dirichlet, affine and contact constraints.
    ///
    /// `assemble` adds the internal forces of a displacement to the residual, and sets their derivative. Its result is
    /// returned together with the reactions.
    fn assemble_constrained<T>(
        &self,
        u: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        mut jacobian: Option<&mut Matrix<U>>,
        assemble: impl FnOnce(&[[f64; U]], &mut [[f64; U]], Option<&mut Matrix<U>>) -> T,
    ) -> (T, Vec<f64>) {
        let affine_constraints = &self.0.dirichlet.affine_constraints;
        let nodes = self.0.load.len();
        let forces = &mut residual[..nodes];
        vector::update(forces, |node, _| from_fn(|i| -load_factor * self.0.load[node][i]));
        let mesh_pattern = &self.0.problem.mesh.layout().pattern;
        if let Some(jacobian) = jacobian.as_deref_mut() {
            jacobian.shrink_pattern(mesh_pattern);
        }
        let outcome = assemble(&self.nodal_values(u), forces, jacobian.as_deref_mut());
        affine_constraints.condense_forces(forces);
        let (constraints, gaps) = self.constraints(u, load_factor);
        constraints.add_residual(u, &gaps, residual);
        if let Some(jacobian) = jacobian.filter(|jacobian| !jacobian.is_approximate()) {
            jacobian.extend_pattern(&self.0.pattern);
            affine_constraints.condense_matrix(mesh_pattern, jacobian);
            jacobian.add_constraints(constraints);
            jacobian.set_dirichlet_rows();
        }
        (outcome, self.extract_reactions(u, load_factor, residual))
    }
}

pub(crate) fn as_vector<const U: usize>(values: [f64; U]) -> Vector {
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
        for status in self.constraints(u, load_factor).0.statuses {
            hasher.write_u8(match status {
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
        let Equations { pattern, dirichlet, rigid_body_modes, .. } = self.0;
        Matrix::new(pattern.clone(), dirichlet.fixed.clone(), rigid_body_modes.pinned_dofs.clone())
            .with_affine_constraints(dirichlet.affine_constraints.clone())
    }

    fn new_approximate_jacobian(&self) -> Matrix<U> {
        let Equations { pattern, dirichlet, rigid_body_modes, contact, body, .. } = self.0;
        if !(dirichlet.affine_constraints.is_empty() && contact.is_empty()) || body.has_stiff_region() {
            return self.new_jacobian();
        }
        Matrix::approximate(pattern.clone(), dirichlet.fixed.clone(), rigid_body_modes.pinned_dofs.clone())
    }

    fn residual(
        &self,
        u: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        jacobian: Option<&mut Matrix<U>>,
    ) -> Result<Vec<f64>, Location> {
        self.residual_by(self.0.assembler(), u, load_factor, residual, jacobian)
    }

    fn states_near(&self, u: &[[f64; U]], load_factor: f64) -> MaterialStates<C> {
        self.0.assembler().states_near(&self.nodal_values(u), secant::reference_scales(self.0, load_factor))
    }

    fn linearised_residual(
        &self,
        states: &mut MaterialStates<C>,
        u: &[[f64; U]],
        load_factor: f64,
        residual: &mut [[f64; U]],
        jacobian: &mut Matrix<U>,
    ) -> LinearisedResidual {
        let (stress_mismatch, reactions) =
            self.assemble_constrained(u, load_factor, residual, Some(jacobian), |u, forces, jacobian| {
                jacobian.map_or(f64::INFINITY, |jacobian| {
                    self.0.assembler().add_linearised_forces(states, u, forces, jacobian)
                })
            });
        LinearisedResidual { reactions, stress_mismatch }
    }

    fn has_unstable_point(&self, u: &[[f64; U]]) -> bool {
        self.0.assembler::<C>().has_unstable_point(&self.nodal_values(u))
    }

    fn residual_in_zone(
        &self,
        u: &[[f64; U]],
        load_factor: f64,
        Zone { nodes, damping }: Zone,
        residual: &mut [[f64; U]],
        jacobian: Option<&mut Matrix<U>>,
    ) -> Result<(), Location> {
        // The row of a master includes the rows of the unknowns that depend on it.
        let terms = self.0.dirichlet.affine_constraints.0.iter();
        let dependents = terms.filter(|term| nodes.binary_search(&term.master.node).is_ok());
        let nodes = Vec::from_iter(dependents.map(|term| term.dependent.node).chain(nodes.iter().copied()));
        let (outcome, _) = self.assemble_constrained(u, load_factor, residual, jacobian, |u, forces, jacobian| {
            self.0.assembler::<C>().add_forces_at_nodes(&nodes, damping, u, forces, jacobian)
        });
        outcome
    }

    fn external_force_norm(&self, load_factor: f64, reactions: &[f64]) -> f64 {
        self.0.external_force_norm(load_factor, reactions)
    }

    fn stiffness_contrast(&self) -> f64 {
        if self.0.body.has_stiff_region() { self.0.body.stiffness_contrast() } else { 1.0 }
    }

    fn report(&self, progress: Progress) {
        if let Some(observer) = &self.0.problem.observer {
            observer(self.0.problem.unknowns(), progress);
        }
    }

    fn is_unloaded_rigid_motion(&self, u: &[[f64; U]]) -> bool {
        self.0.is_unloaded() && self.0.is_unstrained_by(&self.displacement(u.to_vec()))
    }
}
