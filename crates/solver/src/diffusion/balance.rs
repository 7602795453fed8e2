//! The certificate of a diffusion field. It uses the same measures and limits as the certificate of equilibrium, with
//! fluxes in place of forces.

use tipfield_algebra::{dense, vector};
use tipfield_fem::NodalFlux;
use tipfield_mesh::{FieldSpace, Location};

use super::equation::FieldEquation;
use crate::certificate::{GLOBAL_TOLERANCE, NODAL_TOLERANCE, ratio};
use crate::problem::FieldReport;

/// The relative errors in the balance of a field: its content changes by what flows in.
#[derive(Clone, Default)]
pub(crate) struct FluxBalance {
    /// The norm of the residual, relative to the norm of the loads and the reactions.
    residual: f64,
    /// The sum of the loads and the reactions less the content, relative to the sum of their magnitudes.
    net_flux: f64,
    /// The largest residual at a node, relative to the fluxes at that node.
    worst_node: f64,
    worst_node_at: Location,
    /// The norm of the errors in the prescribed values, relative to the largest value of the field.
    dirichlet_error: f64,
    /// A node at which the content falls as the field rises.
    negative_storage_at: Option<Location>,
    contents: Vec<f64>,
}

impl FluxBalance {
    /// The largest of the three relative errors in the flux.
    pub fn largest(&self) -> f64 {
        self.residual.max(self.net_flux).max(self.worst_node)
    }

    /// The reason why the field fails the certificate, or `None` if it passes.
    pub fn failure(&self) -> Option<String> {
        if let Some(at) = self.negative_storage_at {
            return Some(format!("its content falls as it rises at {at}, which makes diffusion unstable"));
        }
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

    pub fn into_report(self) -> FieldReport {
        FieldReport { balance_error: self.largest(), contents: self.contents, correction: None }
    }
}

impl FieldEquation<'_> {
    /// Measures the balance of a field from its nodal sums, without the matrix that it was solved with.
    pub fn balance(&self, space: FieldSpace, field: &[[f64; 1]], sums: &[NodalFlux]) -> FluxBalance {
        let location = |unknown: usize| space.mesh().location_of(space.node_of(unknown));
        let errors = Vec::from_iter(self.fixed.iter().zip(&self.values).map(|(dof, value)| field[dof.node][0] - value));
        let mut balance = FluxBalance {
            dirichlet_error: ratio(dense::norm(&errors), vector::max_norm(field)),
            negative_storage_at: sums
                .iter()
                .position(|sums| sums.capacity < 0.0)
                .filter(|_| self.diffusion.is_transient())
                .map(location),
            contents: sums.iter().filter(|_| self.diffusion.is_transient()).map(|sums| sums.content).collect(),
            ..FluxBalance::default()
        };
        if self.is_at_rest(space, field) {
            // Nothing flows, so the fluxes are round-off errors.
            return balance;
        }
        let imbalance = |(sums, load): (&NodalFlux, &f64)| sums.content + self.flux_weight * sums.net - load;
        let mut residual = Vec::from_iter(sums.iter().zip(&self.load).map(imbalance));
        let reactions = Vec::from_iter(self.fixed.iter().map(|dof| std::mem::take(&mut residual[dof.node])));

        // A node where nothing flows is measured against the mean flux of the body. A field that stores something, or
        // that is coupled, may have no flux at all, so it is measured against its own magnitude.
        let is_plain = self.diffusion.is_plain();
        let mean_flux =
            sums.iter().map(|sums| sums.gross).sum::<f64>() / sums.iter().map(|sums| sums.area).sum::<f64>();
        let magnitude = if is_plain { 0.0 } else { self.magnitude(field) };
        let own_scales = Vec::from_iter(sums.iter().map(|sums| sums.gross_content + magnitude * self.typical(sums)));
        let external = || self.load.iter().chain(&reactions);
        let norms = [dense::norm(&self.load), dense::norm(&reactions), dense::norm(&own_scales)];
        balance.residual = ratio(dense::norm(&residual), dense::norm(&norms));
        balance.net_flux = ratio(
            (external().sum::<f64>() - balance.contents.iter().sum::<f64>()).abs(),
            external().chain(&own_scales).map(|term| term.abs()).sum(),
        );
        for (unknown, sums) in sums.iter().enumerate() {
            let flux = sums.gross + if is_plain { mean_flux * sums.area } else { 0.0 };
            let error = ratio(residual[unknown].abs(), self.flux_weight * flux + own_scales[unknown]);
            if error > balance.worst_node {
                balance.worst_node = error;
                balance.worst_node_at = location(unknown);
            }
        }
        balance
    }

    /// Whether a steady field has no load and is uniform, which makes it a solution.
    pub fn is_at_rest(&self, space: FieldSpace, field: &[[f64; 1]]) -> bool {
        /// A field is uniform if neighbouring nodes differ by less than this fraction of its largest value.
        const UNIFORM_TOLERANCE: f64 = 4e-13;
        let tolerance = UNIFORM_TOLERANCE * vector::max_norm(field);
        let is_uniform_at = |node: usize| {
            let mut neighbours = space.pattern().columns()[node].iter();
            neighbours.all(|&other| (field[other as usize][0] - field[node][0]).abs() <= tolerance)
        };
        !self.diffusion.is_transient()
            && self.load.iter().all(|load| *load == 0.0)
            && (0..field.len()).all(is_uniform_at)
    }
}
