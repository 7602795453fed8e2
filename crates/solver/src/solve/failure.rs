//! Explains why the full load was not reached. The message says "no solution" only if there is evidence of a limit
//! load.

use tipfield_algebra::vector;
use tipfield_mesh::geometry::{Location, length, xy};
use tipfield_newton::{DivergedReason, IncompletePath, NonlinearOperator, PathEnd};

use super::{Failure, SolveError};
use crate::equations::EquilibriumOperator;
use crate::solution::{Averaging, CellAverages, Minimum};

/// A quantity that the law lists under `positive` has reached the boundary of the law's domain if it is below this
/// fraction of its value at zero strain.
const DOMAIN_BOUNDARY_FRACTION: f64 = 1e-3;
/// Near a pole, the tangent stiffness exceeds this multiple of its value at zero strain. A solution may then exist
/// still closer to the pole.
const POLE_STIFFNESS_RATIO: f64 = 100.0;
const ADVICE: &str = "A solution may still exist: try a smaller load, a coarser or less graded mesh, or another \
                      `solver.newton`, and run `check-law` to see the limits of the law";

pub(super) fn explain<const U: usize, const C: usize>(
    IncompletePath { path, end }: IncompletePath<U, Location>,
    operator: EquilibriumOperator<U, C>,
) -> SolveError {
    let EquilibriumOperator(equations) = operator;
    if let PathEnd::Diverged(DivergedReason::OutOfMemory) = end {
        return SolveError::OutOfMemory;
    }
    let zero = vector::zeros(operator.nodes());
    let u = if path.points.is_empty() { &zero } else { &path.at_largest_load().u };
    let load_factor = path.largest_load_factor();
    let averages = CellAverages::new(equations, &operator.displacement(u.clone()), Averaging::Weighted);
    let location = averages.largest_strain_at;

    let limit = evidence_of_limit(end, operator, u, &averages);
    let percent = format!("{:.4}", 100.0 * load_factor).parse::<f64>().unwrap_or(0.0);
    let mut message = match (&limit, end) {
        (Some(evidence), _) => format!("no solution beyond {percent}% of the load: {evidence}"),
        (None, PathEnd::Diverged(reason)) if load_factor > 0.0 => {
            format!("the iteration did not converge beyond {percent}% of the load: {}", describe_divergence(reason))
        }
        (None, PathEnd::Diverged(reason)) => format!("the iteration did not converge: {}", describe_divergence(reason)),
        (None, _) => "the iteration did not converge".to_owned(),
    };
    match equations.body.stiffness_defect() {
        Some(defect) if defect.is_instability() => message += &format!("; {defect}"),
        Some(defect) => {
            message += &format!("; {defect}, so it is possible that a solution, if one exists, is not unique")
        }
        None => {}
    }
    if load_factor > 0.0 {
        message += &format!(". At that load the strain is largest at {location}");
        let describe =
            |name: &str, minimum: &Minimum| format!("; the minimum {name} is {:.3e} at {}", minimum.value, minimum.at);
        for (name, minimum) in &averages.margins {
            message += &describe(name, minimum);
        }
        message += &describe("ellipticity margin", &averages.ellipticity);
    }
    if limit.is_none() && averages.ellipticity.value <= 0.0 {
        message += ". Ellipticity is lost, so any result beyond the loss of ellipticity depends on the mesh";
    }
    if let Some(body) = equations.floating_bodies.unconstrained_body(|_| false) {
        message += &format!(". Only contact supports {body}, and contact may not be able to keep it in equilibrium");
    }
    if limit.is_none() {
        message += &format!(". {ADVICE}");
    }

    let max_displacement = |u: &[[f64; U]]| {
        let mut u = operator.displacement(u.to_vec());
        equations.rigid_body_modes.remove(&equations.problem.mesh, &mut u);
        u.into_iter().map(length).fold(0.0, f64::max)
    };
    let path = path.points.iter().map(|point| [max_displacement(&point.u), point.load_factor]).collect();
    SolveError::NoSolution(Failure {
        share: load_factor,
        place: xy(location.point),
        location,
        is_limit: limit.is_some(),
        path,
        message,
    })
}

fn evidence_of_limit<const U: usize, const C: usize>(
    end: PathEnd<Location>,
    operator: EquilibriumOperator<U, C>,
    u: &[[f64; U]],
    averages: &CellAverages,
) -> Option<String> {
    match end {
        PathEnd::Peak => {
            Some("on the equilibrium path from the unloaded state, the load peaks there and then decreases".to_owned())
        }
        PathEnd::Plateau => Some("the load levels off there, while the displacement grows without bound".to_owned()),
        PathEnd::Pole(location) => Some(format!(
            "the prescribed displacements take the strain to the limit of the constitutive law at {location}, where \
             the stress grows without bound"
        )),
        PathEnd::Diverged(DivergedReason::OutsideDomain(_)) => {
            let mut margins = averages.margins.iter().zip(operator.0.body.margins_at_zero_strain());
            let ((name, minimum), _) =
                margins.find(|((_, minimum), initial)| minimum.value < DOMAIN_BOUNDARY_FRACTION * initial)?;
            let evidence = format!(
                "the strain reaches the boundary of the law's domain there, because `{name}` falls to zero at {}",
                minimum.at
            );
            (max_stiffness_ratio(operator, u)? < POLE_STIFFNESS_RATIO).then_some(evidence)
        }
        PathEnd::Diverged(_) => None,
    }
}

/// The largest ratio of a diagonal entry of the Jacobian at `u` to the same entry at zero displacement.
fn max_stiffness_ratio<const U: usize, const C: usize>(
    operator: EquilibriumOperator<U, C>,
    u: &[[f64; U]],
) -> Option<f64> {
    let diagonal = |u: &[[f64; U]]| {
        let mut jacobian = operator.new_jacobian();
        operator.residual(u, 0.0, &mut vector::zeros(u.len()), Some(&mut jacobian)).ok()?;
        Some(Vec::from_iter((0..U * jacobian.nodes()).map(|dof| jacobian.diagonal(dof / U)[dof % U][dof % U].abs())))
    };
    let initial = diagonal(&vector::zeros(u.len()))?;
    diagonal(u)?.iter().zip(initial).map(|(current, initial)| current / initial).reduce(f64::max)
}

pub(super) fn describe_divergence(reason: DivergedReason<Location>) -> String {
    match reason {
        DivergedReason::OutsideDomain(location) => {
            format!("the Newton steps leave the domain of the constitutive law at {location}")
        }
        DivergedReason::NoDescent | DivergedReason::SlowConvergence => {
            "Newton's method makes too little progress".to_owned()
        }
        DivergedReason::Singular => "the Jacobian (tangent stiffness matrix) is singular".to_owned(),
        DivergedReason::RoundOff => {
            "stresses in equilibrium with the load were found, but somewhere in the body the law is so stiff that \
             round-off error in the displacement destroys that equilibrium"
                .to_owned()
        }
        DivergedReason::Unstable(location) => format!(
            "the constitutive law is unstable in the cells around {location}, as after a loss of ellipticity, and their \
             strain runs into a pole or another limit of the law; smaller cells there make this worse"
        ),
        DivergedReason::OutOfMemory => SolveError::OutOfMemory.to_string(),
    }
}
