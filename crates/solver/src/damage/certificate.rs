//! The certificate of the damage in one step, and the integrals that describe the crack.
//!
//! The residual is summed from the final damage and displacement, and uses nothing of the matrix that was solved.

use tipfield_algebra::{assembly_chunks, dense, parallel};
use tipfield_fem::DamageQuantity;
use tipfield_mesh::Location;
use tipfield_mesh::geometry::{Vector, dot, length, plus_scaled};

use super::data::{MAX_CORNERS, at_gauss_points};
use super::marking::{size_factor, size_of};
use super::{DamageData, driving_forces};
use crate::certificate::ratio;
use crate::equations::Equations;
use crate::problem::{BAND_DAMAGE, DAMAGE, Irreversibility};

/// The limit on the residual at a node, as a fraction of the terms that a unit damage would give there.
const RESIDUAL_TOLERANCE: f64 = 1e-4;
/// The scale of a residual includes this fraction of the diffusion term, whose round-off error dominates in tiny cells.
const DIFFUSION_FRACTION: f64 = 1e-2;
/// The limits on healing. A history field prevents it exactly only where the discrete maximum principle holds.
const HEALING_WITH_BOUNDS: f64 = 1e-9;
const HEALING_WITH_HISTORY: f64 = 2e-2;
/// The largest width of a cell across a crack, in units of the length. The margin allows for round-off error.
const MAX_CELL_WIDTH: f64 = 0.5 * (1.0 + 1e-3);
/// A cell has a direction across the band if its damage varies by more than this fraction.
const MIN_VARIATION: f64 = 0.1;

/// The largest value of some defect in the band of a crack.
#[derive(Clone, Copy, Debug, Default)]
pub struct BandDefect {
    pub value: f64,
    pub at: Location,
}

impl BandDefect {
    fn include(&mut self, value: f64, at: impl FnOnce() -> Location) {
        if value > self.value {
            *self = Self { value, at: at() };
        }
    }
}

/// The results of the damage in one step.
#[derive(Clone, Debug, Default)]
pub struct DamageReport {
    pub crack_measure: f64,
    pub fracture_energy: f64,
    /// The stored energy, if the laws and the problem have one.
    pub stored_energy: Option<f64>,
    /// The largest relative residual of the damage equation that no bound explains.
    pub residual: BandDefect,
    /// The integral of the decrease of the damage, as a fraction of the integral of the damage.
    pub healing: f64,
    /// The largest width across the band of a cell that is too wide for its damage, in units of the length.
    pub coarse_cell: Option<BandDefect>,
    /// The largest [stiffening](DamageQuantity::Stiffening) of the law in the band.
    pub stiffening: BandDefect,
    /// Whether the initial damage is a formula that is zero at every node.
    pub misses_initial: bool,
    pub alternations: usize,
    /// The history field after this step. It is empty with bounds.
    pub(crate) history: Vec<f64>,
    /// The integral of g Y, and the part of it that is due to the residual stiffness.
    degraded_work: f64,
    residual_work: f64,
    damage_integral: f64,
}

/// The values of the law at the Gauss points. A list is empty if its values are not needed.
struct LawValues {
    driving_forces: Vec<f64>,
    acting_forces: Vec<f64>,
    stored_energies: Vec<f64>,
    stiffenings: Vec<f64>,
}

/// The residual of the damage equation at a node, and its scale.
#[derive(Clone, Copy, Default)]
struct NodalResidual {
    value: f64,
    scale: f64,
}

impl DamageReport {
    /// Checks and measures the damage of `equations` under the displacement `u`. The error is a place at which the driving
    /// force has no value.
    pub(crate) fn new(data: &DamageData, equations: &Equations, u: &[Vector]) -> Result<Self, Location> {
        let Equations { problem, .. } = equations;
        let damage = data.space.select(&problem.fields[DAMAGE]);
        let had_energy = problem.step.as_ref().is_some_and(|step| step.growth.had_energy);
        let may_have_energy = had_energy && data.growth.is_closed_system && !problem.has_friction();
        let has_band = damage.iter().any(|damage| *damage > BAND_DAMAGE);
        let values_if =
            |is_needed: bool, quantity| is_needed.then(|| at_gauss_points(equations, quantity, u)).transpose();
        let driving_forces = driving_forces(equations, u)?;
        let law = LawValues {
            acting_forces: data.acting(driving_forces.clone()),
            driving_forces,
            stored_energies: values_if(may_have_energy, DamageQuantity::StoredEnergy)
                .unwrap_or_default()
                .unwrap_or_default(),
            stiffenings: values_if(has_band && !problem.has_linear_laws(), DamageQuantity::Stiffening)?
                .unwrap_or_default(),
        };

        let mut first_points = vec![0];
        for cell in 0..data.cells() {
            first_points.push(first_points[cell] + data.bases_of(cell).len());
        }
        let parts = parallel::map(assembly_chunks(data.cells()), |cells| {
            let (mut part, mut at_corners) = (Self::zero(), Vec::new());
            for cell in cells {
                let residuals = part.add_cell(data, cell, &damage, &law, first_points[cell]);
                at_corners.extend(data.unknowns_of(cell).zip(residuals));
            }
            (part, at_corners)
        });
        let mut report = Self { misses_initial: data.misses_initial, ..Self::zero() };
        let mut residuals =
            Vec::from_iter(data.sources.iter().map(|source| NodalResidual { value: -source, scale: 0.0 }));
        for (part, at_corners) in parts {
            report.join(&part);
            for (unknown, NodalResidual { value, scale }) in at_corners {
                residuals[unknown].value += value;
                residuals[unknown].scale += scale;
            }
        }
        for (unknown, NodalResidual { value, scale }) in residuals.into_iter().enumerate() {
            // A step against the residual, projected onto the bounds, leaves a solution where it is.
            let [lower, upper] = data.bounds[unknown];
            let moved = (damage[unknown] - value / scale).clamp(lower, upper);
            let at = || problem.mesh.location_of(data.space.node_of(unknown));
            report.residual.include(ratio((moved - damage[unknown]).abs(), 1.0), at);
        }
        report.healing = ratio(report.healing, report.damage_integral);
        report.stored_energy = report.stored_energy.filter(|energy| energy.is_finite());
        if data.growth.irreversibility == Irreversibility::History {
            report.history = law.acting_forces;
        }
        Ok(report)
    }

    /// The sums over no cells.
    fn zero() -> Self {
        Self { stored_energy: Some(0.0), ..Self::default() }
    }

    /// Includes the sums and the defects of other cells.
    fn join(&mut self, other: &Self) {
        self.crack_measure += other.crack_measure;
        self.fracture_energy += other.fracture_energy;
        self.stored_energy = self.stored_energy.zip(other.stored_energy).map(|(own, other)| own + other);
        self.degraded_work += other.degraded_work;
        self.residual_work += other.residual_work;
        self.healing += other.healing;
        self.damage_integral += other.damage_integral;
        self.stiffening.include(other.stiffening.value, || other.stiffening.at);
        if let Some(BandDefect { value, at }) = other.coarse_cell {
            self.coarse_cell.get_or_insert_default().include(value, || at);
        }
    }

    /// Includes one cell, and returns its terms of the residuals at its corners.
    fn add_cell(
        &mut self,
        data: &DamageData,
        cell: usize,
        damage: &[f64],
        law: &LawValues,
        first_point: usize,
    ) -> [NodalResidual; MAX_CORNERS] {
        let (growth, mesh) = (&data.growth, &data.problem.mesh);
        let [mut nodal, mut earlier] = [[0.0; MAX_CORNERS]; 2];
        for (a, unknown) in data.unknowns_of(cell).enumerate() {
            (nodal[a], earlier[a]) = (damage[unknown], data.earlier[unknown]);
        }
        let mut mean_gradient = [0.0; 3];
        let mut residuals = [NodalResidual::default(); MAX_CORNERS];
        let mut q = first_point;
        data.for_each_point(cell, |point| {
            let [value, earlier] = [nodal, earlier].map(|nodal| dense::dot(point.values, &nodal[..point.values.len()]));
            let gradient =
                (0..point.values.len()).fold([0.0; 3], |sum, a| plus_scaled(sum, nodal[a], point.gradients[a]));
            let local = growth.local_terms(point.toughness, value, law.acting_forces[q]);
            let local_scale = point.toughness / growth.length.powi(2) + growth.driving_factor() * law.acting_forces[q];
            for ((residual, &shape), &slope) in residuals.iter_mut().zip(point.values).zip(point.gradients) {
                residual.value += (point.toughness * dot(gradient, slope) + local * shape) * point.dx;
                residual.scale +=
                    (DIFFUSION_FRACTION * point.toughness * dot(slope, slope) + local_scale * shape) * point.dx;
            }

            let measure = growth.crack_density(value, dot(gradient, gradient)) * point.dx;
            self.crack_measure += measure;
            self.fracture_energy += point.toughness * measure;
            self.stored_energy = self.stored_energy.zip(law.stored_energies.get(q)).map(|(sum, w)| sum + w * point.dx);
            self.degraded_work += growth.degradation(value) * law.driving_forces[q] * point.dx;
            self.residual_work += growth.residual * law.driving_forces[q] * point.dx;
            self.healing += (earlier - value).max(0.0) * point.dx;
            self.damage_integral += earlier.max(value) * point.dx;
            if let Some(stiffening) = law.stiffenings.get(q).filter(|_| value > BAND_DAMAGE) {
                self.stiffening.include(*stiffening, || mesh.location(point.at));
            }
            mean_gradient = plus_scaled(mean_gradient, point.dx, gradient);
            q += 1;
        });

        let element = mesh.element(cell);
        let [low, high] = range(nodal[..element.shape.corners()].iter().copied());
        if high - low > MIN_VARIATION * high {
            let [from, to] = range(element.corners().map(|corner| dot(corner, mean_gradient)));
            let width = ((to - from) / length(mean_gradient)).min(size_of(element)) / growth.length;
            if width > MAX_CELL_WIDTH * size_factor(high) {
                self.coarse_cell.get_or_insert_default().include(width, || mesh.location(element.centre()));
            }
        }
        residuals
    }

    /// The reason why the step cannot be accepted, if there is one. `load_work` is the work f·u of the loads.
    pub(crate) fn failure(&self, irreversibility: Irreversibility, load_work: f64) -> Option<String> {
        let (max_healing, remedy) = match irreversibility {
            Irreversibility::Bounds => (HEALING_WITH_BOUNDS, "check the prescribed damage"),
            Irreversibility::History => {
                (HEALING_WITH_HISTORY, "refine the mesh, or set `growth.irreversibility: bounds`")
            }
        };
        let BandDefect { value, at } = self.residual;
        if value > RESIDUAL_TOLERANCE {
            Some(format!(
                "the damage equation is not satisfied at {at}, with a relative error of {value:.1e} against a limit of \
                 {RESIDUAL_TOLERANCE:e}"
            ))
        } else if self.healing > max_healing {
            Some(format!("the crack heals: {:.1e} of the damage is lost in one step; {remedy}", self.healing))
        } else if load_work > self.degraded_work && 2.0 * self.residual_work > self.degraded_work {
            Some(
                "the body has broken, and only the residual stiffness carries its loads. To follow a crack beyond the \
                 peak load, prescribe a displacement instead"
                    .to_owned(),
            )
        } else {
            None
        }
    }
}

/// The minimum and the maximum.
fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}
