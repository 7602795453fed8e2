//! Judges a displacement that another code has computed.
//!
//! The displacement is in equilibrium under the case's law if it equals the solution of the same discrete equations.
//! The two are compared as displacements and not as nodal forces, because rounding a file to single precision adds far
//! more to the forces than a small mistake in the law does.

use tipfield_case::Case;
use tipfield_input::Diagnostic;
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{Vector, bounds, distance, length, minus};
use tipfield_results::text::number;
use tipfield_results::{Check, CheckKind, Code, Run};
use tipfield_solver::{Norms, Solution, SolveError};

use crate::postprocess::{self, Extras, Measured};
use crate::{Setup, pictures};

const CHECK_NAME: &str = "balance of forces";
/// The relative difference that the tolerance of the other code's iterations may explain.
const ITERATION_ERROR: f64 = 1e-5;
/// The factor of safety on the changes that quadrature and rounding cause.
const SAFETY_FACTOR: f64 = 2.0;
/// An error norm below this multiple of the norm of the rounding errors shows no order of convergence.
const ROUNDING_FLOOR: f64 = 10.0;
/// An error norm below this fraction of the norm of the displacement may be the error of the other code's iterations.
const ITERATION_FLOOR: f64 = 1e-8;
/// If the check allows a larger relative difference than this, a mistake in the law may pass it.
const WEAK_ALLOWANCE: f64 = 0.001;

/// A displacement from a file.
pub struct GivenDisplacement {
    pub mesh: Mesh,
    pub u: Vec<Vector>,
    /// The largest relative error with which a component of `u` was rounded.
    pub precision: f64,
    /// The largest relative error with which a coordinate was rounded.
    pub coordinate_precision: f64,
}

/// Makes the results of the run `index` from a given displacement. `file` names the displacement in messages.
pub fn check_run(case: &Case, index: usize, given: &GivenDisplacement, file: &str) -> Result<Run, Diagnostic> {
    let values = case.values(index);
    let setup = Setup::new(case.problem(&values, &given.mesh)?, case.settings);
    let diagnose = |error: SolveError| match error {
        SolveError::Problem(error) => case.diagnose(&error).help(format!("this is on the mesh of {file}")),
        other => Diagnostic::new(file, other),
    };
    let problem = setup.problem.in_formulation(setup.settings.formulation).map_err(|error| diagnose(error.into()))?;
    if problem.mesh().nodes().len() != given.u.len() {
        let cause = "lacks the interior nodes that `formulation: mixed` adds to these cells";
        return Err(Diagnostic::new(file, cause).help("use four-node or nine-node quadrilaterals, or their hexahedra"));
    }
    let solution = problem.with_given_displacement(given.u.clone(), &setup.settings).map_err(diagnose)?;
    let mut run =
        Run { index, level: index, parameters: values.clone(), cells: given.mesh.cells().len(), ..Run::default() };
    postprocess::add_certificate(&solution, &mut run);
    run.timing = Default::default();
    let Some(equilibrium) = solution.certificate().equilibrium else { return Ok(run) };
    (run.converged, run.reason) = (true, None);

    let rounding = solution.norms_of(&rounding_errors(given));
    let solved = match problem.solve(&setup.settings) {
        Err(error @ SolveError::OutOfMemory) => return Err(diagnose(error)),
        solved => solved,
    };
    let perturbed = solved.as_ref().ok().and_then(|solved| solution.perturbed_toward(solved));
    let is_last = index == case.drawn_run();
    let measured = Measured { solution: &solution, perturbed, exact: case.exact(&values)? };
    let extras = Extras { lines: true, maps: is_last && !case.plan.presentation.maps.is_empty() };
    postprocess::measure(case, measured, &setup, extras, &mut run);
    if is_last && case.plan.is_solid() {
        run.perspective = pictures::perspective(&setup, &given.mesh, Some(&solution));
    } else if is_last {
        run.specimen = pictures::specimen(&setup, &given.mesh, Some(&solution));
    }
    if let Some(errors) = &mut run.errors {
        errors.l2_floor = Some((ROUNDING_FLOOR * rounding.l2).max(ITERATION_FLOOR * errors.exact_l2));
        errors.h1_floor = Some((ROUNDING_FLOOR * rounding.h1).max(ITERATION_FLOOR * errors.exact_h1));
    }

    let check = match solved {
        Ok(solved) => {
            let comparison = Comparison::new(&solution, &solved, rounding);
            if is_last && comparison.allowance() > WEAK_ALLOWANCE {
                run.warnings.push(Code::WeakCheck.warning(format!(
                    "quadrature and rounding may change the solution in {file} by {}%, so a smaller mistake is not \
                     found; add a finer mesh, or write more digits",
                    number(100.0 * comparison.allowance(), 2)
                )));
            }
            comparison.check(file, equilibrium.residual)
        }
        Err(error) => {
            let detail = format!("{file} cannot be confirmed, because tipfield finds no solution on its mesh: {error}");
            Check::new(CheckKind::Balance, CHECK_NAME, false, detail)
        }
    };
    run.certificate.iter_mut().for_each(|certificate| certificate.passed = check.passed);
    run.checks.push(check);
    Ok(run)
}

/// The relative sizes of the difference between a given displacement and the solution, and of its possible causes.
struct Comparison {
    difference: f64,
    quadrature: f64,
    rounding: f64,
}

impl Comparison {
    fn new(given: &Solution, solved: &Solution, rounding: Norms) -> Self {
        // The L2 norm counts too, since a translation has no gradient.
        let size = |norms: Norms| norms.h1.hypot(norms.l2 / solved.mesh().diameter());
        let size_of = |u: &[Vector]| size(solved.norms_of(u));
        let scale = size_of(solved.displacements()).max(size_of(given.displacements())).max(f64::MIN_POSITIVE);
        let pairs = given.displacements().iter().zip(solved.displacements());
        let changes = solved.changes_under_other_quadrature();
        Self {
            difference: size_of(&Vec::from_iter(pairs.map(|(given, solved)| minus(*given, *solved)))) / scale,
            quadrature: changes.iter().map(|change| size_of(change)).fold(0.0, f64::max) / scale,
            rounding: size(rounding) / scale,
        }
    }

    fn allowance(&self) -> f64 {
        ITERATION_ERROR + SAFETY_FACTOR * (self.quadrature + self.rounding)
    }

    fn check(&self, file: &str, residual: f64) -> Check {
        let passed = self.difference <= self.allowance();
        let [residual, difference, allowance, quadrature, rounding] =
            [residual, self.difference, self.allowance(), self.quadrature, self.rounding].map(|value| number(value, 2));
        let mut detail = format!(
            "{file} has a relative residual force of {residual}, and differs from the solution on its mesh by \
             {difference}; {allowance} is allowed, as quadrature explains {quadrature} and rounding {rounding}"
        );
        if !passed {
            detail += "; compare the law, its parameters, the loads, the supports and the convergence criterion";
        }
        Check::new(CheckKind::Balance, CHECK_NAME, passed, detail)
    }
}

/// Random errors of the size that rounding may have left in the displacement. A node that is misplaced has the
/// displacement of its true position, so the rounding of its coordinates counts too.
fn rounding_errors(GivenDisplacement { mesh, u, precision, coordinate_precision }: &GivenDisplacement) -> Vec<Vector> {
    let largest = u.iter().map(|u| length(*u)).fold(0.0, f64::max);
    let mut sizes = vec![precision * largest; u.len()];
    for (index, cell) in mesh.cells().iter().enumerate() {
        let nodes = || cell.nodes().iter().map(|&node| node as usize);
        let [low, high] = bounds(nodes().map(|node| u[node]));
        let gradient = distance(low, high) / mesh.cell_diameter(index);
        for node in nodes() {
            sizes[node] = sizes[node].max(coordinate_precision * length(mesh.nodes()[node]) * gradient);
        }
    }
    let mut random = fastrand::Rng::with_seed(0);
    sizes.into_iter().map(|size| [0; 3].map(|_| size * (2.0 * random.f64() - 1.0))).collect()
}
