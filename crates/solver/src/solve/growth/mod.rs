//! Solves one step of a growing crack. Equilibrium and the damage equation are solved in turn until neither changes the
//! other. The result is then solved and certified once more, as an ordinary problem with a given damage.

mod acceleration;
mod alternation;
mod elasticity;

use alternation::Alternation;
use elasticity::{Elasticity, WholeSolves, no_driving_force, with_kept_equations};
use tipfield_algebra::vector;
use tipfield_fem::NodalField;
use tipfield_mesh::geometry::Vector;
use tipfield_newton::{SolverStatistics, timed};

use super::{Settings, SolveError};
use crate::damage::{DamageData, DamageReport};
use crate::problem::{BAND_DAMAGE, Growth, Step};
use crate::solution::Solution;
use crate::{Problem, ProblemError, on_unknowns};

/// The advice for a crack whose band meets the pole or the limiting strain of a law.
pub const BAND_REMEDY: &str = "use a law that sees only the strain that the damaged material carries, such as \
                               `density-dependent-damage` or `strain-limiting-damage`";

/// An alternation that has stopped because the crack needs smaller cells.
#[derive(Clone, Debug)]
pub struct Interruption {
    /// The number of bisections of each cell.
    pub bisections: Vec<u8>,
    /// The last iterate for which the mesh was fine enough.
    pub(crate) damage: Vec<f64>,
    pub(crate) u: Vec<Vector>,
    pub(crate) alternations: usize,
}

impl Problem {
    pub(super) fn solve_with_growth(&self, growth: Growth, settings: &Settings) -> Result<Solution, SolveError> {
        settings.check()?;
        let step = self.step_of_growth()?;
        let data = DamageData::new(self, growth, step, settings.gauss)?;
        let mut alternation = Alternation::new(&data, step);
        let mut elasticity =
            self.elasticity(growth, step, data.space.interpolate(&alternation.damage).into(), settings)?;
        let mut of_damage = SolverStatistics::default();
        let outcome = alternation.run(&data, elasticity.as_mut(), settings, &mut of_damage);
        let (step, mut statistics) = elasticity.finish();
        statistics.add(&of_damage);
        let Alternation { damage, count: alternations, .. } = alternation;
        let damage = data.space.interpolate(&damage);
        if let Some(bisections) = outcome.map_err(|error| self.with_remedy(error, &damage))? {
            let u = step.guess.map(|guess| guess.u).unwrap_or_default();
            return Err(SolveError::MeshTooCoarse(Box::new(Interruption { bisections, damage, u, alternations })));
        }
        let mut solution = self.clone().with_step(step).certified_with(&data, damage.into(), settings)?;
        solution.add_statistics(&statistics);
        if let Some(report) = &mut solution.damage {
            report.alternations = alternations;
        }
        Ok(solution)
    }

    /// Solves equilibrium for a given damage. The result is an error unless that damage solves the step.
    pub fn with_given_damage(&self, damage: NodalField, settings: &Settings) -> Result<Solution, SolveError> {
        let Some(growth) = self.growth() else { return self.solve_uncertified(settings) };
        self.certified_with(&DamageData::new(self, growth, self.step_of_growth()?, settings.gauss)?, damage, settings)
    }

    fn step_of_growth(&self) -> Result<&Step, ProblemError> {
        self.step.as_deref().ok_or(ProblemError::Settings("a crack grows only in the steps of a history"))
    }

    fn certified_with(
        &self,
        data: &DamageData,
        damage: NodalField,
        settings: &Settings,
    ) -> Result<Solution, SolveError> {
        let mut solution = self.with_damage(damage).solve_uncertified(settings)?;
        if solution.certificate().failure().is_none() {
            let mut statistics = SolverStatistics::default();
            let report =
                timed(&mut statistics.certificate, || DamageReport::new(data, &solution.equations, &solution.u));
            let report = report.map_err(no_driving_force)?;
            let load_work = vector::dot(&solution.equations.load, &solution.u);
            if let Some(message) = report.failure(data.growth.irreversibility, load_work) {
                return Err(SolveError::Uncertified(message));
            }
            solution.add_statistics(&statistics);
            solution.damage = Some(report);
        }
        Ok(solution)
    }

    fn elasticity<'a>(
        &'a self,
        growth: Growth,
        step: &Step,
        damage: NodalField,
        settings: &'a Settings,
    ) -> Result<Box<dyn Elasticity + 'a>, SolveError> {
        let (step, mut statistics) = (step.clone(), SolverStatistics::default());
        if growth.has_other_effects || self.friction.is_some() || self.has_coupled_fields() {
            return Ok(Box::new(WholeSolves { problem: self, settings, step, statistics }));
        }
        let equations = timed(&mut statistics.setup, || self.with_damage(damage).equations(settings))?;
        Ok(on_unknowns!(self, with_kept_equations(equations, settings, step, statistics)))
    }

    /// Adds the likely causes to a failure of Newton's method, if a band has formed.
    fn with_remedy(&self, mut error: SolveError, damage: &[f64]) -> SolveError {
        if let SolveError::NoSolution(failure) = &mut error
            && damage.iter().any(|damage| *damage > BAND_DAMAGE)
        {
            failure.message += ". A crack has formed. If a force drives it, the body may have broken: prescribe a \
                                displacement instead";
            if self.regions.iter().any(|region| region.assignment.law().is_degraded()) {
                failure.message += &format!(
                    ". The strain in its band is very large, so it meets any pole or limit of the law: {BAND_REMEDY}"
                );
            }
        }
        error
    }
}
