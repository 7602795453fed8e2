//! The certificate of a diffusion field. It uses the same measures and limits as the certificate of equilibrium, with
//! fluxes in place of forces.

use tipfield_algebra::{LinearError, dense, is_singular, vector};
use tipfield_fem::NodalFlux;
use tipfield_mesh::Location;
use tipfield_newton::NonlinearOperator;

use super::{DiffusionOperator, weak_form};
use crate::certificate::{GLOBAL_TOLERANCE, NODAL_TOLERANCE, may_have_hourglass_modes, ratio};

/// The relative errors in the flux balance of a field.
#[derive(Clone, Copy, Default)]
pub(crate) struct FluxBalance {
    /// The norm of the residual, relative to the norm of the loads and the reactions.
    residual: f64,
    /// The sum of the loads and the reactions, relative to the sum of their magnitudes.
    net_flux: f64,
    /// The largest residual at a node, relative to the fluxes at that node.
    worst_node: f64,
    worst_node_at: Location,
    /// The norm of the errors in the prescribed values, relative to the largest value of the field.
    dirichlet_error: f64,
}

impl FluxBalance {
    /// The largest of the three relative errors in the flux.
    pub fn largest(&self) -> f64 {
        self.residual.max(self.net_flux).max(self.worst_node)
    }

    /// The reason why the field fails the certificate, or `None` if it passes.
    pub fn failure(&self) -> Option<String> {
        let at_node = format!("the fluxes at {} do not balance", self.worst_node_at);
        let measures = [
            ("a Dirichlet condition is not satisfied", self.dirichlet_error, GLOBAL_TOLERANCE),
            ("the nodal fluxes do not balance", self.residual, GLOBAL_TOLERANCE),
            ("the sources and the fluxes through the boundary do not balance", self.net_flux, GLOBAL_TOLERANCE),
            (at_node.as_str(), self.worst_node, NODAL_TOLERANCE),
        ];
        let (cause, value, limit) = measures.into_iter().find(|(_, value, limit)| value > limit)?;
        Some(format!("{cause}, with a relative error of {value:.1e} against a limit of {limit:e}"))
    }
}

impl DiffusionOperator<'_> {
    /// Measures the balance of a field from its gradient, without the matrix that it was solved with.
    pub fn balance(&self, field: &[[f64; 1]]) -> FluxBalance {
        let fluxes =
            weak_form(self.problem, self.diffusion, &self.region_map, &self.rules).nodal_fluxes(field.as_flattened());
        let mut residual = Vec::from_iter(fluxes.iter().zip(&self.load).map(|(flux, [load])| [flux.net - load]));
        let reactions = self.extract_reactions(field, 1.0, &mut residual);
        let errors = Vec::from_iter(self.fixed.iter().map(|dof| std::mem::take(&mut residual[dof.node][0])));
        let mut balance = FluxBalance {
            dirichlet_error: ratio(dense::norm(&errors), vector::max_norm(field)),
            ..FluxBalance::default()
        };
        if self.is_unloaded_rigid_motion(field) {
            // Nothing flows, so the fluxes are round-off errors.
            return balance;
        }
        balance.residual = ratio(vector::norm(&residual), self.external_force_norm(1.0, &reactions));
        let external = || self.load.as_flattened().iter().chain(&reactions);
        balance.net_flux = ratio(external().sum::<f64>().abs(), external().map(|flux| flux.abs()).sum());
        // A node where nothing flows is measured against the mean flux of the body.
        let mean_flux =
            fluxes.iter().map(|flux| flux.gross).sum::<f64>() / fluxes.iter().map(|flux| flux.area).sum::<f64>();
        for (node, NodalFlux { gross, area, .. }) in fluxes.into_iter().enumerate() {
            let imbalance = ratio(residual[node][0].abs(), gross + mean_flux * area);
            if imbalance > balance.worst_node {
                balance.worst_node = imbalance;
                balance.worst_node_at = self.problem.mesh.location_of(node);
            }
        }
        balance
    }

    /// Whether the equations have a unique solution. With a positive conductivity, only too few Gauss points can make
    /// the matrix singular.
    pub fn has_unique_solution(&self, gauss: usize) -> Result<bool, LinearError> {
        Ok(!(may_have_hourglass_modes(&self.problem.mesh, gauss) && is_singular(&self.new_jacobian())?))
    }
}
