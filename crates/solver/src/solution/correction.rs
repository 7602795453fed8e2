//! The estimate of the discretisation error, as a [correction](tipfield_fem::Assembler::error_forces) of the solution.

use std::array::from_fn;
use std::sync::{Arc, PoisonError};

use tipfield_algebra::{parallel, vector};
use tipfield_fem::{Assembler, NodalField};
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::{Vector, minus, plus_scaled};

use super::Solution;
use crate::equations::{Equations, Increment, as_vector, estimate_tolerance};
use crate::on_unknowns;

/// A solution that has been moved a small step toward the exact solution. It is not in equilibrium, and serves only for
/// finite differences.
pub struct PerturbedSolution(pub Solution);

impl PerturbedSolution {
    /// The length of the step, as a fraction of the correction. A short step stays in the domain of the law, and keeps
    /// the state of contact.
    const STEP: f64 = 1e-3;

    /// The estimate of the exact value of a result minus its computed `value`, from its `perturbed` value.
    pub fn error(value: f64, perturbed: f64) -> f64 {
        (perturbed - value) / Self::STEP
    }
}

impl Solution {
    /// Moves the displacement, the contact forces and the fields toward the exact solution. Returns `None` if the
    /// solution has no Jacobian, or if the linear solve fails.
    pub fn perturbed(&self) -> Option<PerturbedSolution> {
        let mut forces = on_unknowns!(self.equations.problem, error_forces(self));
        let mut equations = self.equations.clone();
        if !equations.problem.fields.is_empty() {
            equations = Arc::new(self.equations_with_perturbed_fields()?);
            for (factor, equations) in [(1.0, &equations), (-1.0, &self.equations)] {
                let imbalance = on_unknowns!(equations.problem, imbalance(equations, &self.u))?;
                vector::add_scaled(&mut forces, factor / PerturbedSolution::STEP, &imbalance);
            }
        }
        let Increment { displacement, contact_forces } =
            self.linear_response(&forces, &[], estimate_tolerance(&self.statistics))?;
        let moved = |values: &[Vector], increments: &[Vector]| {
            parallel::tabulate(values.len(), &|k| plus_scaled(values[k], PerturbedSolution::STEP, increments[k]))
        };
        let mut u = moved(&self.u, &displacement);
        equations.rigid_body_modes.remove(self.mesh(), &mut u);
        let contact_forces = moved(&self.contact_forces, &contact_forces);
        let reactions = self.reactions.clone();
        let perturbed =
            Self::new(equations, u, reactions, contact_forces, self.certificate, Vec::new(), self.statistics);
        Some(PerturbedSolution(perturbed))
    }

    /// Moves a displacement that was not solved here toward the exact solution: by its difference from the `solved`
    /// one on the same mesh, and by the correction of that.
    pub fn perturbed_toward(&self, solved: &Self) -> Option<PerturbedSolution> {
        let PerturbedSolution(mut perturbed) = solved.perturbed()?;
        for ((moved, given), solved) in perturbed.u.iter_mut().zip(&self.u).zip(&solved.u) {
            *moved = plus_scaled(*moved, 1.0 - PerturbedSolution::STEP, minus(*given, *solved));
        }
        Some(PerturbedSolution(perturbed))
    }

    /// Frees the Jacobian, after which no error can be estimated.
    pub fn free_jacobian(&self) {
        *self.linearisation.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }

    pub(super) fn linear_response(&self, forces: &[Vector], prescribed: &[f64], tolerance: f64) -> Option<Increment> {
        let mut linearisation = self.linearisation.lock().unwrap_or_else(PoisonError::into_inner);
        linearisation.as_mut()?.solve(&self.equations, forces, prescribed, tolerance)
    }

    fn equations_with_perturbed_fields(&self) -> Option<Equations> {
        let mut problem = self.equations.problem.clone();
        for (field, report) in problem.fields.iter_mut().zip(&problem.field_reports) {
            let values = field.iter().zip(report.correction.as_ref()?.iter());
            *field = NodalField::from_iter(values.map(|(value, change)| value + PerturbedSolution::STEP * change));
        }
        let mut equations = Equations::coarse(&problem, self.equations.gauss).ok()?;
        equations.remainder = self.equations.remainder.clone();
        Some(equations)
    }

    /// The cheapest quadrature rules that are enough for patch recovery. A parameter that varies is known only at the
    /// points of the equations' own rules.
    pub(super) fn recovery_rules(&self) -> QuadratureRules {
        let gauss = self.equations.gauss;
        QuadratureRules::assembly(if self.body().is_uniform() { self.mesh().order() + 1 } else { gauss })
    }
}

fn error_forces<const U: usize, const C: usize>(solution: &Solution) -> Vec<Vector> {
    let assembler = solution.equations.assembler::<C>();
    let mut forces: Vec<[f64; U]> =
        Assembler { rules: &solution.recovery_rules(), ..assembler }.error_forces(&solution.u);
    if !vector::norm(&forces).is_finite() {
        // The strain is certain to be inside the law's domain only at the points of the equations' own rules.
        forces = assembler.error_forces(&solution.u);
    }
    as_vectors(&forces)
}

/// The load minus the internal forces of `u`.
pub(super) fn imbalance<const U: usize, const C: usize>(equations: &Equations, u: &[Vector]) -> Option<Vec<Vector>> {
    let u: Vec<[f64; U]> = parallel::tabulate(u.len(), &|node| from_fn(|i| u[node][i]));
    let mut internal = vector::zeros(u.len());
    equations.assembler::<C>().add_internal_forces(&u, &mut internal, None).ok()?;
    let mut imbalance = equations.load.clone();
    vector::add_scaled(&mut imbalance, -1.0, &as_vectors(&internal));
    Some(imbalance)
}

fn as_vectors<const U: usize>(values: &[[f64; U]]) -> Vec<Vector> {
    parallel::tabulate(values.len(), &|node| as_vector(values[node]))
}
