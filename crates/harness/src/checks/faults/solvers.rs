//! Solvers with a fault. Each solves a problem other than the one that it is given.

use std::array::from_fn;
use std::sync::Arc;

use tipfield_fem::MaterialAssignment;
use tipfield_formula::{Graph, Id, Lanes, Op};
use tipfield_laws::{Constitutive, LawError, Material, Need, Parameters, Points, Tangent};
use tipfield_solver::{DAMAGE, DamageModel, Growth, Problem, Settings, Solution, SolveError, Step};

/// A copy of the problem in which each uniform material is changed.
pub(super) fn with_materials(
    problem: &Problem,
    change: impl Fn(usize, &Material) -> Result<Material, LawError>,
) -> Result<Problem, LawError> {
    problem.with_materials(|region, assignment| match assignment {
        MaterialAssignment::Uniform(material) => change(region, material).map(MaterialAssignment::Uniform),
        varying => Ok(varying.clone()),
    })
}

/// Solves the problem linearised at zero strain, and returns the result as the solution of the nonlinear problem.
pub(super) fn stop_early(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    let linearised = |_, material: &Material| {
        material.with_constitutive::<4>(Arc::new(Linearised { tangent: material.at_zero_strain().tangent }))
    };
    let Ok(linear) = with_materials(problem, linearised) else { return problem.solve_uncertified(settings) };
    problem.with_given_displacement(linear.solve_uncertified(settings)?.displacements().to_vec(), settings)
}

/// Solves without contact, and returns the result as the solution.
pub(super) fn ignore_contact(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    problem.with_given_displacement(
        problem.clone().with_contact(None).solve_uncertified(settings)?.displacements().to_vec(),
        settings,
    )
}

struct Linearised {
    tangent: Tangent,
}

impl Constitutive for Linearised {
    fn evaluate(&self, points: &mut [Points], _: Parameters, _: Need) {
        for point in points {
            point.margin = Lanes::ONE;
            point.tangent = from_fn(|i| from_fn(|j| Lanes::splat(self.tangent[i][j])));
            for i in 0..4 {
                point.stress[i] = (0..4).fold(Lanes::ZERO, |sum, j| sum + point.strain[j] * self.tangent[i][j]);
            }
        }
    }

    fn scalars(&self, _: &[Points], _: Parameters, values: &mut [Lanes]) {
        values.fill(Lanes::ONE);
    }
}

/// Solves with another value in place of the trace of the strain in each content.
fn with_trace(
    problem: &Problem,
    settings: &Settings,
    replace: fn(&mut Graph, Id) -> Id,
) -> Result<Solution, SolveError> {
    let mut fields = problem.diffusions().to_vec();
    let trace = fields.len();
    for content in fields.iter_mut().flat_map(|field| field.coefficients.contents.iter_mut().flatten()) {
        *content = content.with_field_replaced(trace, replace);
    }
    problem.clone().with_diffusions(fields).solve_uncertified(settings)
}

pub(super) fn reverse_coupling(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    with_trace(problem, settings, |graph, trace| graph.add(Op::Neg(trace)))
}

/// Keeps the value of the content, but makes its derivative with respect to the strain 1% too large.
pub(super) fn scale_coupling_block(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    with_trace(problem, settings, |graph, trace| {
        let [frozen, factor] = [graph.add(Op::Frozen(trace)), graph.constant(0.01)];
        let zero = graph.add(Op::Sub(trace, frozen));
        let scaled = graph.add(Op::Mul(factor, zero));
        graph.add(Op::Add(trace, scaled))
    })
}

fn with_step(problem: &Problem, settings: &Settings, change: impl Fn(&mut Step)) -> Result<Solution, SolveError> {
    let Some(mut step) = problem.step.as_deref().cloned() else { return problem.solve_uncertified(settings) };
    change(&mut step);
    problem.clone().with_step(step).solve_uncertified(settings)
}

/// Takes the content of a first solution as the stored one, and solves the step again.
pub(super) fn commit_early(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    let first = problem.solve_uncertified(settings)?;
    with_step(problem, settings, |step| {
        for (field, report) in step.fields.iter_mut().zip(&first.equations().problem().field_reports) {
            field.stored.clone_from(&report.contents);
        }
    })
}

/// Gives the flux the weight that it has in the backward Euler method, but keeps the stored content of BDF2.
pub(super) fn mix_time_schemes(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    with_step(problem, settings, |step| step.fields.iter_mut().for_each(|field| field.flux_weight *= 1.5))
}

pub(super) fn forget_slip(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    with_step(problem, settings, |step| step.earlier_u.fill([0.0; 3]))
}

pub(super) fn forget_history_field(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    with_step(problem, settings, |step| step.growth.history = Arc::default())
}

/// Takes a damage that lacks the last hundredth of its change in the step.
pub(super) fn stop_alternation_early(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    let converged = problem.solve_uncertified(settings)?;
    let Some(step) = &problem.step else { return Ok(converged) };
    let values = converged.equations().problem().fields[DAMAGE].iter().zip(step.fields[DAMAGE].earlier.iter());
    problem.with_given_damage(values.map(|(new, old)| new - 0.01 * (new - old)).collect(), settings)
}

fn with_growth(problem: &Problem, settings: &Settings, change: fn(&mut Growth)) -> Result<Solution, SolveError> {
    let mut fields = problem.diffusions().to_vec();
    fields.iter_mut().filter_map(|field| field.growth.as_mut()).for_each(change);
    problem.clone().with_diffusions(fields).solve_uncertified(settings)
}

/// Takes the length from the convention in which a crack has the profile exp(−x/2ℓ).
pub(super) fn double_length(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    with_growth(problem, settings, |growth| growth.length *= 2.0)
}

pub(super) fn swap_damage_model(problem: &Problem, settings: &Settings) -> Result<Solution, SolveError> {
    with_growth(problem, settings, |growth| growth.model = DamageModel::At1)
}
