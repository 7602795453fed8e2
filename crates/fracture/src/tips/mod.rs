//! The crack tips of a plane body, with their stress intensity factors and J-integrals.

mod area_terms;
mod background;
mod blunt;
mod contact;
mod cracked_body;
mod cross_check;
mod curved_crack;
mod domain;
mod exponent;
mod face_terms;
mod geometry;
mod inhomogeneity;
mod integral;
mod integrator;
mod intensity;
mod interfaces;
mod missing;
mod near_tip;
mod opening;
mod point_force;
mod singularity;
mod t_stress;
mod tip;
mod v_notch;
mod wedge;

use area_terms::RingSums;
use cracked_body::CrackedBody;
pub use cross_check::CrossCheck;
use domain::IntegrationDomain;
pub use exponent::Exponent;
use geometry::TipGeometry;
use integrator::TipIntegrator;
pub use intensity::Intensity;
use near_tip::NearTipField;
pub use opening::Opening;
use opening::OpeningProfile;
pub use singularity::{Exponents, Singularity, singularities};
pub use tip::{Ring, Tip};
use tipfield_algebra::parallel;
use tipfield_mesh::geometry::{format_point, in_plane};
use tipfield_results::{Code, Warning};
use tipfield_solver::boundary_curve::BoundaryCurve;
use tipfield_solver::{PerturbedSolution, Solution};
pub use v_notch::{Notch, NotchMode, has_notch, notches};

use super::constrained_faces_warning;
use crate::error_estimate::ErrorEvidence;

/// A ring is well resolved if its radius is at least this many times the size of its cells.
const RESOLVED_RING: f64 = 10.0;

/// The results at every crack tip, ordered from left to right and then from bottom to top. A solid has no tips.
pub fn tips(solution: &Solution) -> Vec<Tip> {
    tips_with_errors(solution, None, 1.0)
}

/// The results at every crack tip. If there is a `perturbed` solution, they have estimates of their errors. The
/// phase of the complex K of an interface crack is given at the `reference_length`.
pub fn tips_with_errors(solution: &Solution, perturbed: Option<&PerturbedSolution>, reference_length: f64) -> Vec<Tip> {
    if solution.mesh().is_solid() {
        return Vec::new();
    }
    let boundary = boundary_curve(solution);
    let geometries = TipGeometry::find(&boundary);
    if geometries.is_empty() {
        return Vec::new();
    }
    let body = CrackedBody::new(solution, reference_length);
    let perturbed = perturbed.map(|perturbed| CrackedBody::new(&perturbed.0, reference_length));
    parallel::map(&geometries, |geometry| measure(&body, perturbed.as_ref(), &boundary, geometry))
}

pub(super) fn nodes(solution: &Solution) -> Vec<usize> {
    TipGeometry::find(&boundary_curve(solution)).iter().map(|tip| tip.node).collect()
}

fn boundary_curve(solution: &Solution) -> BoundaryCurve<'_> {
    BoundaryCurve::new(&solution.equations.problem, &solution.equations.dirichlet)
}

/// A warning for each crack or narrow notch that has no entry in `tips`, with the reason.
pub fn missing_tips(solution: &Solution, tips: &[Tip]) -> Vec<Warning> {
    if solution.mesh().is_solid() { Vec::new() } else { missing::warnings(&boundary_curve(solution), tips) }
}

fn measure(
    body: &CrackedBody,
    perturbed: Option<&CrackedBody>,
    boundary: &BoundaryCurve,
    geometry: &TipGeometry,
) -> Tip {
    let solution = body.solution;
    let domain = IntegrationDomain::around(body, boundary, geometry);
    let mut integrator = TipIntegrator::new(body, geometry, &domain);
    let integrals = parallel::map(&domain.rings, |&radius| integrator.integrals(radius));
    let rings = domain.rings.iter().zip(&integrals).filter_map(|(&radius, sums)| integrator.ring(radius, sums));
    let rings = Vec::from_iter(rings);

    let profile = OpeningProfile::of(solution, boundary, geometry);
    let mut tip = Tip {
        at: geometry.at,
        direction: geometry.ahead,
        half_model: geometry.is_half(),
        withheld: reason_to_withhold(&integrator, &rings).map(str::to_owned),
        warnings: Vec::new(),
        rings,
        is_isotropic: matches!(integrator.field, Ok(NearTipField::Isotropic(_))),
        has_locked_slip: integrator.contact_tractions.closed_tip.as_ref().is_some_and(|tip| tip.has_locked_slip),
        t_stress: Err(t_stress::NOT_ISOTROPIC),
        oscillation_index: integrator.field.as_ref().ok().and_then(|field| field.oscillation_index()),
        estimates: None,
        overlap: profile.overlap(),
        opening: profile.points,
        cross_check: None,
    };
    let at = format_point(tip.at);
    match (domain.limiting_support, domain.is_under_resolved) {
        (Some(support), _) => {
            tip.rings.clear();
            tip.withheld = Some(format!(
                "the support or load at {} exerts a force so near the tip that no integration domain (ring) fits",
                format_point(support)
            ));
        }
        (None, true) if !tip.rings.is_empty() => tip.warnings.push(Code::KRough.warning(format!(
            "the stress intensity factor at {at} may be inaccurate: its only integration domain (ring) touches \
             the cells at the tip; refine the mesh there"
        ))),
        _ => {}
    }
    if let Some(reason) = &tip.withheld {
        tip.warnings
            .push(Code::KWithheld.warning(format!("no stress intensity factor can be computed at {at}: {reason}")));
    }
    if let Some(position) = profile.constrained_at {
        tip.warnings.push(constrained_faces_warning(solution.mesh().location(in_plane(position)), &format!("at {at}")));
    }
    if let (Ok(field), Some(computed), false) = (&integrator.field, tip.intensity(), domain.is_under_resolved) {
        let mut check = CrossCheck::new(&integrator, field, computed, &integrals[0], &tip.opening);
        tip.warnings.append(&mut check.warnings);
        tip.cross_check = Some(check);
    }
    let evidence = perturbed.and_then(|perturbed| compare_on_one_ring(&mut integrator, perturbed, &integrals, &tip));
    tip.estimates = evidence.as_ref().and_then(|(evidence, _)| evidence.estimates());
    tip.t_stress = integrator.t_stress(&tip, &integrals, evidence.map(|(_, on_one_ring)| on_one_ring));
    tip
}

/// The evidence about the errors of K and J, and the results on one ring for the solution and for the perturbed one.
fn compare_on_one_ring(
    integrator: &mut TipIntegrator,
    perturbed: &CrackedBody,
    sums: &[RingSums],
    tip: &Tip,
) -> Option<(ErrorEvidence, [Ring; 2])> {
    // An inner ring is cheaper, but on coarse cells it has a larger error than the mean over the rings.
    let mut rings = integrator.domain.rings.iter().zip(sums);
    let resolved = rings.find(|(radius, sums)| **radius >= RESOLVED_RING * sums.cell_size()).map(|(radius, _)| *radius);
    let radius = resolved.unwrap_or(tip.rings.last()?.radius);
    let mut moved = TipIntegrator::new(perturbed, integrator.tip, integrator.domain);
    // A rotation adds nothing to J in equilibrium, but it does for the perturbed solution. So it is always removed.
    integrator.background.rotation = integrator.rotation;
    moved.background.rotation = moved.rotation;
    let [before, after] = [&*integrator, &moved].map(|integrator| integrator.integrals(radius));
    let on_one_ring = [integrator.ring(radius, &before)?, moved.ring(radius, &after)?];
    let [values, spread] = tip.means_and_spreads();
    let [k @ .., _] = values;
    let evidence = ErrorEvidence {
        order: integrator.solution.mesh().order(),
        values,
        spread,
        on_one_ring: on_one_ring.map(|ring| ring.values()),
        moduli: integrator.field.as_ref().ok().map(|field| [field.modulus(k, integrator.is_anti_plane()); 3]),
        moments: before.moments,
        radius,
        is_under_resolved: integrator.domain.is_under_resolved,
    };
    Some((evidence, on_one_ring))
}

fn reason_to_withhold(integrator: &TipIntegrator, rings: &[Ring]) -> Option<&'static str> {
    if integrator.domain.rings.is_empty() {
        Some(
            "no integration domain (ring) fits around the tip along smooth, free faces and within one material; \
             refine the mesh there",
        )
    } else if rings.is_empty() {
        Some(
            "on every ring, the strain leaves the law's domain between the solver's Gauss points; refine the mesh \
             there",
        )
    } else {
        integrator.field.as_ref().err().copied()
    }
}
