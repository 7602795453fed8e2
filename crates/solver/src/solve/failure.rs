//! What can be said of a load that was not carried. "No solution" is said only with evidence.

use tipfield_algebra::vector;
use tipfield_mesh::geometry::{Location, length, xy};

use super::{Failure, SolveError};
use crate::equations::EquilibriumOperator;
use crate::newton::{DivergedReason, IncompletePath, PathEnd};
use crate::nonlinear_operator::NonlinearOperator;
use crate::solution::{Averaging, CellAverages, Minimum};

/// A `positive` name below this share of its value at rest has reached the edge of the law's domain.
const AT_EDGE: f64 = 1e-3;
/// Toward a pole the tangent grows past this many times that at rest. A solution may then lie nearer still.
const STIFFENED: f64 = 100.0;
const ADVICE: &str = "A solution may still exist: try a smaller load, a coarser or less graded mesh, or another \
                      `solver.newton`, and see what `check-law` says of the law's limits";

pub(super) fn explain<const U: usize, const C: usize>(
    IncompletePath { path, end: ending }: IncompletePath<U, Location>,
    system: EquilibriumOperator<U, C>,
) -> SolveError {
    let EquilibriumOperator(equations) = system;
    if let PathEnd::Diverged(DivergedReason::OutOfMemory) = ending {
        return SolveError::OutOfMemory;
    }
    let at_rest = vector::zeros(system.nodes());
    let u = if path.points.is_empty() { &at_rest } else { &path.at_largest_load().u };
    let share = path.largest_load_factor();
    let survey = CellAverages::new(equations, &system.displacement(u.clone()), Averaging::Weighted);
    let place = survey.largest_strain_at;

    let limit = evidence_of_limit(ending, system, u, &survey);
    let percent = format!("{:.4}", 100.0 * share).parse::<f64>().unwrap_or(0.0);
    let mut message = match (&limit, ending) {
        (Some(evidence), _) => format!("no solution beyond {percent}% of the load: {evidence}"),
        (None, PathEnd::Diverged(stall)) if share > 0.0 => {
            format!("the iteration did not converge beyond {percent}% of the load: {}", cause(stall))
        }
        (None, PathEnd::Diverged(stall)) => format!("the iteration did not converge: {}", cause(stall)),
        (None, _) => "the iteration did not converge".to_owned(),
    };
    match equations.body.stiffness_defect() {
        Some(flaw) if flaw.is_instability() => message += &format!("; {flaw}"),
        Some(flaw) => message += &format!("; {flaw}, so a solution, if there is one, may well be not unique"),
        None => {}
    }
    if share > 0.0 {
        message += &format!(". Under that load the strain is largest at {place}");
        let describe = |name: &str, least: &Minimum| format!("; least {name} {:.3e} at {}", least.value, least.at);
        for (name, least) in &survey.margins {
            message += &describe(name, least);
        }
        message += &describe("ellipticity margin", &survey.ellipticity);
    }
    if limit.is_none() && survey.ellipticity.value <= 0.0 {
        message += ". Ellipticity is lost, so what the solver finds beyond that loss depends on the mesh";
    }
    if let Some(piece) = equations.floating_bodies.unconstrained_body(|_| false) {
        message += &format!(". Only contact holds {piece}, and it may be unable to");
    }
    if limit.is_none() {
        message += &format!(". {ADVICE}");
    }

    let largest = |u: &[[f64; U]]| {
        let mut u = system.displacement(u.to_vec());
        equations.rigid_body_modes.remove(&equations.problem.mesh, &mut u);
        u.into_iter().map(length).fold(0.0, f64::max)
    };
    let path = path.points.iter().map(|station| [largest(&station.u), station.load_factor]).collect();
    SolveError::NoSolution(Failure {
        share,
        place: xy(place.point),
        location: place,
        is_limit: limit.is_some(),
        path,
        message,
    })
}

fn evidence_of_limit<const U: usize, const C: usize>(
    ending: PathEnd<Location>,
    system: EquilibriumOperator<U, C>,
    u: &[[f64; U]],
    survey: &CellAverages,
) -> Option<String> {
    match ending {
        PathEnd::Peak => Some("on the path from rest the load peaks there, and then falls".to_owned()),
        PathEnd::Plateau => Some("the load levels off there, while the displacement grows without bound".to_owned()),
        PathEnd::Pole(place) => Some(format!(
            "the set displacements take the law to its limit at {place}, where the stress grows without bound"
        )),
        PathEnd::Diverged(DivergedReason::OutsideDomain(_)) => {
            let mut margins = survey.margins.iter().zip(system.0.body.margins_at_zero_strain());
            let ((name, least), _) = margins.find(|((_, least), at_rest)| least.value < AT_EDGE * at_rest)?;
            let edge = format!("the law ends there, since `{name}` falls to zero at {}", least.at);
            (stiffening(system, u)? < STIFFENED).then_some(edge)
        }
        PathEnd::Diverged(_) => None,
    }
}

/// The most by which the stiffness of any unknown has grown since rest.
fn stiffening<const U: usize, const C: usize>(system: EquilibriumOperator<U, C>, u: &[[f64; U]]) -> Option<f64> {
    let diagonal = |u: &[[f64; U]]| {
        let mut tangent = system.new_jacobian();
        system.residual(u, 0.0, &mut vector::zeros(u.len()), Some(&mut tangent)).ok()?;
        Some(Vec::from_iter((0..U * tangent.nodes()).map(|dof| tangent.diagonal(dof / U)[dof % U][dof % U].abs())))
    };
    let at_rest = diagonal(&vector::zeros(u.len()))?;
    diagonal(u)?.iter().zip(at_rest).map(|(now, at_rest)| now / at_rest).reduce(f64::max)
}

fn cause(stall: DivergedReason<Location>) -> String {
    match stall {
        DivergedReason::OutsideDomain(place) => format!("its steps leave the law's domain at {place}"),
        DivergedReason::NoDescent | DivergedReason::SlowConvergence => "Newton's method makes no headway".to_owned(),
        DivergedReason::Singular => "the tangent is singular".to_owned(),
        DivergedReason::Rounding => {
            "stresses that balance the load were found, but somewhere the law is so stiff that the \
                            rounding of the displacement upsets them"
                .to_owned()
        }
        DivergedReason::OutOfMemory => SolveError::OutOfMemory.to_string(),
    }
}
