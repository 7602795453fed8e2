//! Seeds a fault into a case. Each fault wraps the law or the problem, so the solver needs no code for it.

use std::array::from_fn;
use std::sync::Arc;

use tipfield_case::Case;
use tipfield_fem::{EvaluationPoint, MaterialAssignment};
use tipfield_formula::Lanes;
use tipfield_input::Diagnostic;
use tipfield_laws::{Constitutive, Hypothesis, Law, LawError, Material, Need, Parameters, Points, XY};
use tipfield_results::CaseResults;
use tipfield_study::Setup;

use super::catalogue::Fault;
use super::solvers::with_materials;
use crate::checks::run::{solve_case, solve_modified};

impl Fault {
    /// Solves and checks a case with this fault in it.
    pub fn solve(&'static self, case: &Case) -> Result<CaseResults, Diagnostic> {
        if let Self::MistypedLaw { right, wrong } = self {
            let correct = case.regions.law();
            let law = Law::parse(correct.name(), &correct.definition().text.replace(right, wrong));
            return solve_case(&case.with_law(law.map_err(|error| Diagnostic::new(&case.name, error))?));
        }
        solve_modified(case, |run, setup| self.seed(case, run, setup))
    }

    /// A copy of the `correct` material whose response is that of `inner`, modified by this fault.
    fn wrap_material(&'static self, correct: &Material, inner: Material) -> Result<Material, LawError> {
        let faulty = Arc::new(Faulty { inner, fault: self });
        correct.with_constitutive::<4>(faulty.clone())?.with_constitutive::<6>(faulty)
    }

    fn seed(&'static self, case: &Case, run: usize, setup: Setup) -> Result<Setup, Diagnostic> {
        let Setup { problem, settings, .. } = &setup;
        let problem = match self {
            Self::Tangent(_) | Self::TangentTimes(_) | Self::Scaled { .. } => {
                with_materials(problem, |_, correct| self.wrap_material(correct, correct.clone()))
            }
            Self::Parameters(change) => {
                let mut values = case.values(run);
                change(&mut values);
                let changed = case.regions.problem_regions(&values)?;
                with_materials(problem, |region, correct| {
                    self.wrap_material(correct, changed[region].assignment.material_at(&EvaluationPoint::default())?)
                })
            }
            Self::PlaneStress => with_materials(problem, |_, correct| {
                self.wrap_material(correct, correct.law().material_from(correct.parameters(), Hypothesis::PlaneStress)?)
            }),
            Self::FrozenParameters => {
                let origin = EvaluationPoint {
                    fields: vec![Default::default(); problem.diffusions().len()],
                    ..EvaluationPoint::default()
                };
                problem.with_materials(|_, assignment| assignment.material_at(&origin).map(MaterialAssignment::Uniform))
            }
            Self::OneMaterial => problem.with_materials(|_, _| Ok(problem.regions()[0].assignment.clone())),
            Self::Fields(change) => {
                let mut fields = problem.diffusions().to_vec();
                fields.iter_mut().for_each(change);
                Ok(problem.clone().with_diffusions(fields))
            }
            Self::SealedCrack => {
                let hierarchy = case.mesh_hierarchy(run);
                let mut meshes = hierarchy.refine(&hierarchy.uncracked_mesh()?)?;
                Ok(problem.on_mesh(meshes.swap_remove(case.plan.runs[run].level)))
            }
            Self::Conditions(change) => Ok(problem.with_each_condition(change)),
            Self::GaussPoints(points) => return Ok(Setup { settings: settings.with_gauss(*points), ..setup }),
            Self::Solver(solver) => return Ok(Setup { solver: *solver, ..setup }),
            Self::Friction(friction) => Ok(problem.clone().with_contact(Some(*friction))),
            Self::MistypedLaw { .. } => return Ok(setup),
        };
        Ok(Setup { problem: problem.map_err(|error| Diagnostic::new(&case.name, error))?, ..setup })
    }
}

struct Faulty {
    inner: Material,
    fault: &'static Fault,
}

impl<const C: usize> Constitutive<C> for Faulty {
    fn evaluate(&self, points: &mut [Points<C>], parameters: Parameters, need: Need) {
        let law = self.inner.constitutive();
        match *self.fault {
            Fault::Scaled { strain: factor, stress } => {
                let scaled = |point: &Points<C>| Points { strain: from_fn(|j| point.strain[j] * factor(j)), ..*point };
                let mut scaled_points: Vec<Points<C>> = points.iter().map(scaled).collect();
                law.evaluate(&mut scaled_points, parameters, need);
                for (point, scaled) in points.iter_mut().zip(scaled_points) {
                    let tangent = from_fn(|i| from_fn(|j| scaled.tangent[i][j] * stress * factor(j)));
                    *point =
                        Points { strain: point.strain, stress: scaled.stress.map(|t| t * stress), tangent, ..scaled };
                }
            }
            Fault::Tangent(entry) => {
                law.evaluate(points, parameters, need);
                let initial_tangent = &self.inner.at_zero_strain().tangent;
                for point in points {
                    let d = from_fn(|i| from_fn(|j| point.tangent[i][j]));
                    // The shear stiffness has no β term, so it gives 1/d.
                    let secant = from_fn(|i| {
                        from_fn(|j| point.tangent[XY][XY] * (initial_tangent[i][j] / initial_tangent[XY][XY]))
                    });
                    for (i, j) in (0..=XY).flat_map(|i| (0..=XY).map(move |j| (i, j))) {
                        point.tangent[i][j] = entry(&d, &secant, i, j);
                    }
                }
            }
            Fault::TangentTimes(factor) => {
                law.evaluate(points, parameters, need);
                for point in points {
                    point.tangent = from_fn(|i| from_fn(|j| point.tangent[i][j] * factor(i, j)));
                }
            }
            _ => law.evaluate(points, parameters, need),
        }
    }

    fn scalars(&self, points: &[Points<C>], parameters: Parameters, values: &mut [Lanes]) {
        self.inner.constitutive().scalars(points, parameters, values);
    }
}
