//! The warnings about a run that was solved.

use tipfield_fem::{Formulation, Profile};
use tipfield_fracture::{Fronts, Tip};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::format_point;
use tipfield_results::text::{count, number};
use tipfield_results::{Code, Quantity, Run, Warning};
use tipfield_solver::{Checkerboard, IntegrationError, Minimum, NeglectedStress, Solution};

/// A margin below this fraction of its value at zero strain causes a warning.
const SMALL_MARGIN: f64 = 0.3;
/// The compressibility below which linear elements lock. It is that of Hooke's law with Poisson's ratio ν = 0.48.
const LINEAR_LOCKING_LIMIT: f64 = 0.04;
/// The compressibility below which quadratic elements lock. It is that of Hooke's law with ν = 0.496.
const QUADRATIC_LOCKING_LIMIT: f64 = 0.008;
/// An overlap of crack faces below this fraction of the largest displacement is within the solver's error.
const OVERLAP_TOLERANCE: f64 = 1e-6;

/// A neglected stress below this fraction of the other stresses is round-off error.
const NEGLECTED_STRESS_TOLERANCE: f64 = 1e-9;

pub(super) fn add_neglected_stress(solution: &Solution, run: &mut Run) {
    let Some(NeglectedStress { component, stress, at, largest_retained }) = solution.neglected_stress() else {
        return;
    };
    let ratio = (stress.abs() / largest_retained).min(f64::MAX);
    if stress == 0.0 || ratio <= NEGLECTED_STRESS_TOLERANCE {
        return;
    }
    let (hypothesis, prevented_motion) = match solution.hypothesis() {
        Hypothesis::AntiPlane => ("anti-plane shear", "moving within its plane"),
        Hypothesis::Axisymmetric => ("axisymmetry", "twisting"),
        _ => ("the plane hypothesis", "shearing out of its plane"),
    };
    run.neglected_stress = Some(ratio);
    run.warnings.push(Code::HypothesisBroken.warning(format!(
        "the law violates {hypothesis}: it gives {} = {} at {}, which is {} of the largest stress in the equilibrium \
         equations; the results are for a body that is prevented from {prevented_motion}",
        Quantity::STRESS[component].key,
        number(stress, 3),
        at,
        number(ratio, 2)
    )));
}

pub(super) fn law_limits(solution: &Solution) -> Vec<Warning> {
    let averages = solution.cell_averages();
    let describe = |minimum: &Minimum| format!("{} at {}", number(minimum.value, 3), minimum.at);
    let mut warnings = Vec::new();
    for ((name, minimum), at_zero_strain) in averages.margins.iter().zip(solution.body().margins_at_zero_strain()) {
        if minimum.value < SMALL_MARGIN * at_zero_strain {
            warnings.push(Code::NearDomainEdge.warning(format!(
                "the solution is near the boundary of the law's domain: {name} falls to {}",
                describe(minimum)
            )));
        }
    }
    let ellipticity = describe(&averages.ellipticity);
    if averages.ellipticity.value <= 0.0 {
        warnings.push(Code::EllipticityLost.warning(format!(
            "ellipticity is lost, so the solution may depend on the mesh, and may not be unique: the \
             ellipticity margin is {ellipticity}"
        )));
    } else if let Some(place) = solution.certificate().past_peak {
        warnings.push(
            Code::PastPeak.warning(format!("the law is past its peak at {place}, so the solution may not be unique")),
        );
    } else if let Some(minimum) = solution.imminent_loss_of_ellipticity(SMALL_MARGIN) {
        warnings.push(Code::EllipticityLow.warning(format!(
            "the solution is near a loss of ellipticity: the margin falls to {}, and ellipticity would be lost before \
             the stress there doubled",
            describe(&minimum)
        )));
    }
    warnings
}

pub(super) fn locking(solution: &Solution, formulation: Formulation) -> Option<Warning> {
    let Minimum { value, at } = solution.cell_averages().compressibility;
    let mesh = solution.mesh();
    let locking_limit = if mesh.order() == 1 { LINEAR_LOCKING_LIMIT } else { QUADRATIC_LOCKING_LIMIT };
    let needs_order = || mesh.order() == 1 && mesh.cells().iter().any(|cell| cell.shape.is_simplex());
    (formulation == Formulation::Displacement && value < locking_limit).then(|| {
        Code::Locking.warning(format!(
            "the elements are likely to lock: near {} the solid is {} times as compliant in shear as in a change of \
             {}; set `solver: {{formulation: mixed}}`{}",
            at,
            number(1.0 / value, 2),
            if mesh.is_solid() { "volume" } else { "area" },
            if needs_order() { " and `mesh.order: 2`" } else { "" }
        ))
    })
}

pub(super) fn checkerboard(solution: &Solution) -> Option<Warning> {
    let Checkerboard { at, jump } = solution.checkerboard()?;
    Some(Code::Checkerboard.warning(format!(
        "the mean stress alternates from cell to cell, by up to {} near {at}, so the normal stresses are not \
         reliable; set `mesh.order: 2`",
        number(jump, 3)
    )))
}

/// Warns about region boundaries and discontinuities that cut through cells. `formulas` are the formulas that may be
/// discontinuous, each with its name.
pub(super) fn cut_cells(solution: &Solution, formulas: &[(String, Profile)]) -> Vec<Warning> {
    let percent = |error: &IntegrationError| number(100.0 * error.relative_error, 2);
    let mut warnings = Vec::new();
    for (name, error) in solution.region_integration_errors() {
        warnings.push(Code::RegionEdge.warning(format!(
            "the boundary of the region `{name}` cuts through {}, for example at {}, but a cell has only one material, \
             so about {}% of the region (or of the rest of the body, if that is smaller) has the wrong material; put \
             the boundary on lines of the mesh",
            count(error.cut_cells, "cell"),
            error.at,
            percent(&error)
        )));
    }
    for (name, profile) in formulas {
        warnings.extend(solution.jump_integration_error(profile).map(|error| {
            Code::JumpWithinCells.warning(format!(
                "{name} is discontinuous inside {}, for example at {}, so the quadrature error in its integral, or in \
                 the integral of its reciprocal, is up to {}%; put the discontinuity on lines of the mesh",
                count(error.cut_cells, "cell"),
                error.at,
                percent(&error)
            ))
        }));
    }
    // Regions may share a formula.
    warnings.dedup();
    warnings
}

pub(super) fn at_tips(solution: &Solution, tips: &[Tip], largest_displacement: f64) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for tip in tips {
        warnings.extend(tip.warnings.iter().cloned());
        // With contact, the certificate checks the overlap.
        if solution.contact_forces().is_empty() && tip.overlap > OVERLAP_TOLERANCE * largest_displacement {
            warnings.push(face_overlap(format_point(tip.at), tip.overlap));
        }
    }
    warnings.extend(tipfield_fracture::missing_tips(solution, tips));
    warnings
}

/// The warnings at the fronts of a solid. The faces of its cracks, and of the slits in a damaged body, must not overlap.
pub(super) fn at_fronts(solution: &Solution, fronts: &Fronts, largest_displacement: f64) -> Vec<Warning> {
    let mut warnings: Vec<Warning> =
        fronts.all.iter().flat_map(|front| &front.warnings).chain(&fronts.warnings).cloned().collect();
    if solution.contact_forces().is_empty()
        && let Some(gap) = solution.minimum_gap().filter(|gap| -gap.value > OVERLAP_TOLERANCE * largest_displacement)
    {
        warnings.push(face_overlap(gap.at.to_string(), -gap.value));
    }
    warnings
}

fn face_overlap(at: String, depth: f64) -> Warning {
    Code::FacesOverlap.warning(format!(
        "the faces of the crack at {at} overlap by up to {}: to keep them apart, set `contact: {{friction: 0}}`",
        number(depth, 2)
    ))
}

pub(super) fn residual_at_round_off(solution: &Solution, tolerance: f64) -> Option<Warning> {
    let residual = *solution.residuals().last()?;
    (residual > tolerance).then(|| {
        Code::ResidualAtRounding.warning(format!(
            "round-off error stops the residual at {}, which is above the tolerance",
            number(residual, 2)
        ))
    })
}
