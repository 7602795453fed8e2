//! What a user should know of a run that was solved.

use tipfield_fem::{Formulation, Profile};
use tipfield_fracture::{Fronts, Tip};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::show;
use tipfield_results::text::{count, number};
use tipfield_results::{Code, Quantity, Run, Warning};
use tipfield_solver::{Checkerboard, Least, Miss, Neglected, Solution};

/// A margin below this share of its value at rest draws a warning.
const SMALL_MARGIN: f64 = 0.3;
/// The compressibilities below which elements lock: those of Hooke's law at ν = 0.48 and at ν = 0.496.
const LOCKS_IF_LINEAR: f64 = 0.04;
const LOCKS_IF_QUADRATIC: f64 = 0.008;
/// An overlap below this share of the largest displacement is the solver's error.
const NO_OVERLAP: f64 = 1e-6;

/// A neglected stress below this share of the others is rounding.
const NOT_NEGLECTED: f64 = 1e-9;

pub(super) fn add_of_hypothesis(solution: &Solution, run: &mut Run) {
    let Some(Neglected { component, stress, at, largest_kept }) = solution.neglected_stress() else { return };
    let share = (stress.abs() / largest_kept).min(f64::MAX);
    if stress == 0.0 || share <= NOT_NEGLECTED {
        return;
    }
    let (hypothesis, kept) = match solution.hypothesis() {
        Hypothesis::AntiPlane => ("anti-plane shear", "moving within its plane"),
        Hypothesis::Axisymmetric => ("axisymmetry", "twisting"),
        _ => ("the plane hypothesis", "shearing out of its plane"),
    };
    run.neglected_stress = Some(share);
    run.warnings.push(Code::HypothesisBroken.warning(format!(
        "the law breaks {hypothesis}: it gives {} = {} at {}, which is {} of the largest stress that is balanced; the \
         results are those of a body that is kept from {kept}",
        Quantity::STRESS[component].key,
        number(stress, 3),
        at,
        number(share, 2)
    )));
}

pub(super) fn of_limits(solution: &Solution) -> Vec<Warning> {
    let survey = solution.survey();
    let state = |least: &Least| format!("{} at {}", number(least.value, 3), least.at);
    let mut warnings = Vec::new();
    for ((name, least), at_rest) in survey.margins.iter().zip(solution.body().margins_at_rest()) {
        if least.value < SMALL_MARGIN * at_rest {
            warnings.push(
                Code::NearDomainEdge
                    .warning(format!("near the edge of the law's domain: {name} falls to {}", state(least))),
            );
        }
    }
    let ellipticity = state(&survey.ellipticity);
    if survey.ellipticity.value <= 0.0 {
        warnings.push(Code::EllipticityLost.warning(format!(
            "ellipticity is lost, so the solution may depend on the mesh, and may not be unique: its margin is \
             {ellipticity}"
        )));
    } else if let Some(place) = solution.certificate().past_peak {
        warnings.push(
            Code::PastPeak.warning(format!("the law is past its peak at {place}, so the solution may not be unique")),
        );
    } else if let Some(least) = solution.nearing_loss_of_ellipticity(SMALL_MARGIN) {
        warnings.push(Code::EllipticityLow.warning(format!(
            "near loss of ellipticity: its margin falls to {}, and would be lost before the stress there doubled",
            state(&least)
        )));
    }
    warnings
}

pub(super) fn of_locking(solution: &Solution, formulation: Formulation) -> Option<Warning> {
    let Least { value, at } = solution.survey().compressibility;
    let mesh = solution.mesh();
    let locks_below = if mesh.order() == 1 { LOCKS_IF_LINEAR } else { LOCKS_IF_QUADRATIC };
    let needs_order = || mesh.order() == 1 && mesh.cells().iter().any(|cell| cell.shape.is_simplex());
    (formulation == Formulation::Displacement && value < locks_below).then(|| {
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

pub(super) fn of_checkerboard(solution: &Solution) -> Option<Warning> {
    let Checkerboard { at, step } = solution.checkerboard()?;
    Some(Code::Checkerboard.warning(format!(
        "the mean stress alternates from cell to cell, by up to {} near {at}, so the normal stresses are not to be \
         trusted; set `mesh.order: 2`",
        number(step, 3)
    )))
}

/// `formulas` are those that may jump, each with its name.
pub(super) fn of_cut_cells(solution: &Solution, formulas: &[(String, Profile)]) -> Vec<Warning> {
    let percent = |miss: &Miss| number(100.0 * miss.share, 2);
    let mut warnings = Vec::new();
    for (name, miss) in solution.missed_regions() {
        warnings.push(Code::RegionEdge.warning(format!(
            "the edge of the region `{name}` cuts through {}, as at {}, and a cell has one material: so about {}% of \
             the region, or of the rest if that is smaller, is misplaced; put the edge on lines of the mesh",
            count(miss.cut_cells, "cell"),
            miss.at,
            percent(&miss)
        )));
    }
    for (name, profile) in formulas {
        warnings.extend(solution.missed_jump(profile).map(|miss| {
            Code::JumpWithinCells.warning(format!(
                "{name} jumps within {}, as at {}, and the Gauss points miss its integral, or that of its \
                 reciprocal, by up to {}%; put the jump on lines of the mesh",
                count(miss.cut_cells, "cell"),
                miss.at,
                percent(&miss)
            ))
        }));
    }
    // Regions may share a formula.
    warnings.dedup();
    warnings
}

pub(super) fn of_tips(solution: &Solution, tips: &[Tip], largest_displacement: f64) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for tip in tips {
        warnings.extend(tip.warnings.iter().cloned());
        // With contact the certificate answers for the overlap.
        if solution.contact_forces().is_empty() && tip.overlap > NO_OVERLAP * largest_displacement {
            warnings.push(of_overlap(show(tip.at), tip.overlap));
        }
    }
    warnings.extend(tipfield_fracture::missing_tips(solution, tips));
    warnings
}

pub(super) fn of_fronts(solution: &Solution, fronts: &Fronts, largest_displacement: f64) -> Vec<Warning> {
    let mut warnings: Vec<Warning> =
        fronts.all.iter().flat_map(|front| &front.warnings).chain(&fronts.warnings).cloned().collect();
    if solution.contact_forces().is_empty()
        && let Some(gap) = solution.least_gap().filter(|gap| -gap.value > NO_OVERLAP * largest_displacement)
    {
        warnings.push(of_overlap(gap.at.to_string(), -gap.value));
    }
    warnings
}

fn of_overlap(at: String, depth: f64) -> Warning {
    Code::FacesOverlap.warning(format!(
        "the faces of the crack at {at} overlap by up to {}: to keep them apart, set `contact: {{friction: 0}}`",
        number(depth, 2)
    ))
}

pub(super) fn of_rounding(solution: &Solution, tolerance: f64) -> Option<Warning> {
    let residual = *solution.residuals().last()?;
    (residual > tolerance).then(|| {
        Code::ResidualAtRounding
            .warning(format!("rounding stops the residual at {}, above the tolerance", number(residual, 2)))
    })
}
