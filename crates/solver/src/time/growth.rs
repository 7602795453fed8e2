//! The part of the state that belongs to a growing crack: its history field, and the balance of its energies.

use serde::{Deserialize, Serialize};
use tipfield_algebra::vector;
use tipfield_mesh::geometry::{Vector, dot, minus, plus};
use tipfield_results::Energies;

use super::TimeLevel;
use crate::damage::DamageReport;
use crate::problem::{DAMAGE, SolidGuess, Step};
use crate::solution::Solution;

/// In a jump the damage rises by more than this somewhere, and the fracture energy by more than a multiple of the work.
const JUMP_IN_DAMAGE: f64 = 0.5;
const JUMP_IN_ENERGY: f64 = 2.0;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct GrowthRecord {
    /// The history field, which is empty with bounds.
    pub(super) history: Vec<f64>,
    /// The force of the loads and the supports on each node. The list is empty before the first solution.
    pub(super) forces: Vec<Vector>,
    work: f64,
    stored_energy: Option<f64>,
    fracture_energy: f64,
    initial_fracture_energy: f64,
    /// The number of steps after the last one in which the crack jumped, if it has.
    pub(super) steps_since_jump: Option<usize>,
    /// The number of times that equilibrium and the damage equation have been solved in turn.
    pub alternations: usize,
    /// The bisections of each cell, for each refinement of the mesh so far.
    pub refinements: Vec<Vec<u8>>,
    #[serde(skip)]
    pub(super) restart: Option<Restart>,
}

/// The iterate from which the step to `time` continues after the mesh was refined.
#[derive(Clone)]
pub(super) struct Restart {
    pub time: f64,
    pub damage: Vec<f64>,
    pub u: Vec<Vector>,
}

impl GrowthRecord {
    /// Whether the crack jumped in the last step.
    pub fn has_jumped(&self) -> bool {
        self.steps_since_jump == Some(0)
    }

    pub fn energies(&self) -> Energies {
        let spent = self.fracture_energy - self.initial_fracture_energy;
        Energies {
            work: self.work,
            fracture: self.fracture_energy,
            stored: self.stored_energy,
            lost: self.stored_energy.map(|stored| self.work - stored - spent),
        }
    }

    /// Completes the step to `time`.
    pub(super) fn prepare(&self, step: &mut Step, time: f64) {
        step.growth.history = self.history.as_slice().into();
        step.growth.is_first = self.forces.is_empty();
        step.growth.had_energy = step.growth.is_first || self.stored_energy.is_some();
        if let Some(Restart { damage, u, .. }) = self.restart.clone().filter(|restart| restart.time == time) {
            step.growth.is_restart = true;
            step.fields[DAMAGE].guess = damage;
            step.guess = Some(SolidGuess { u, contact_forces: Vec::new() });
        }
    }

    /// Advances from the `earlier` level to a solution. The work is summed by the trapezoidal rule.
    pub(super) fn commit(&mut self, earlier: &TimeLevel, solution: &Solution, report: &DamageReport) {
        let forces = solution.external_forces();
        if self.forces.is_empty() {
            // The loads that act at once have done the work that is stored.
            self.work = report.stored_energy.unwrap_or_else(|| 0.5 * vector::dot(&forces, &solution.u));
            self.initial_fracture_energy = report.fracture_energy;
        } else {
            let of_node = |n: usize| 0.5 * dot(plus(self.forces[n], forces[n]), minus(solution.u[n], earlier.u[n]));
            let work: f64 = (0..forces.len()).map(of_node).sum();
            let mut rises = solution.equations.problem.fields[DAMAGE].iter().zip(&earlier.fields[DAMAGE]);
            let has_jumped = rises.any(|(new, old)| new - old > JUMP_IN_DAMAGE)
                && report.fracture_energy - self.fracture_energy > JUMP_IN_ENERGY * work.abs();
            self.steps_since_jump = if has_jumped { Some(0) } else { self.steps_since_jump.map(|steps| steps + 1) };
            self.work += work;
        }
        self.history.clone_from(&report.history);
        self.forces = forces;
        self.stored_energy = report.stored_energy;
        self.fracture_energy = report.fracture_energy;
        self.alternations += report.alternations;
        self.restart = None;
    }
}
