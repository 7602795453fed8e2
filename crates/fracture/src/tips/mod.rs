//! The crack tips of a plane body, with their stress intensity factors and J-integrals.

mod area_terms;
mod background;
mod blunt;
mod contact;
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
mod notches;
mod opening;
mod singularity;
mod tip;
mod wedge;

use area_terms::RingSums;
use background::{Background, large_rotation};
use contact::ContactTractions;
pub use cross_check::CrossCheck;
use curved_crack::CurvedCrack;
use domain::IntegrationDomain;
pub use exponent::Exponent;
use geometry::TipGeometry;
use integrator::TipIntegrator;
pub use intensity::Intensity;
pub use opening::Opening;
use opening::OpeningProfile;
pub use singularity::{Exponents, Singularity, singularities};
pub use tip::{Ring, Tip};
use tipfield_algebra::parallel;
use tipfield_laws::{Material, Stiffness, StressFreeState, Tensor};
use tipfield_mesh::geometry::{distance, format_point, in_plane};
use tipfield_results::{Code, Warning};
use tipfield_solver::Solution;
use tipfield_solver::boundary_curve::BoundaryCurve;

use super::williams::Williams;
use super::{constrained_faces_warning, reason_for_no_modulus};
use crate::integrand::J;

/// The results at every crack tip, ordered from left to right and then from bottom to top. A solid has no tips.
pub fn tips(solution: &Solution) -> Vec<Tip> {
    if solution.mesh().is_solid() {
        return Vec::new();
    }
    let boundary = boundary_curve(solution);

    let contact = solution.contact();
    TipGeometry::find(&boundary).iter().map(|geometry| measure(solution, &boundary, geometry, &contact)).collect()
}

fn boundary_curve(solution: &Solution) -> BoundaryCurve<'_> {
    BoundaryCurve::new(&solution.equations.problem, &solution.equations.dirichlet)
}

/// A warning for each crack or narrow notch that has no entry in `tips`, with the reason.
pub fn missing_tips(solution: &Solution, tips: &[Tip]) -> Vec<Warning> {
    if solution.mesh().is_solid() { Vec::new() } else { notches::warnings(&boundary_curve(solution), tips) }
}

/// The material and the hoop strain at a tip. The material is `None` if a parameter is outside its range at that point.
fn state_at(solution: &Solution, geometry: &TipGeometry) -> (Option<Material>, f64) {
    let mesh = solution.mesh();
    let corner = mesh.corners_at(geometry.node).min_by_key(|corner| solution.body().is_rigid(corner.cell));
    let cell_point = corner.map_or(mesh.centre(0), |corner| mesh.node_and_cell_point(corner.cell, corner.local).1);
    let evaluation_point = solution.body().region_map.point(cell_point);
    (
        solution.body().region_material(evaluation_point.region).assignment.material_at(&evaluation_point).ok(),
        solution.local_displacement(cell_point).hoop_strain,
    )
}

fn measure(
    solution: &Solution,
    boundary: &BoundaryCurve,
    geometry: &TipGeometry,
    contact: &[tipfield_solver::CrackContact],
) -> Tip {
    let (tip_material, hoop) = state_at(solution, geometry);
    let stress_free = tip_material.as_ref().and_then(|material| StressFreeState::of(material, hoop));
    let material = tip_material.as_ref().unwrap_or(solution.body().first_material());
    let domain = IntegrationDomain::around(solution, boundary, geometry);
    let distances = parallel::tabulate(solution.u.len(), &|node| distance(solution.mesh().xy(node), geometry.at));
    let nodes_in_domain: Vec<usize> = (0..distances.len()).filter(|&node| distances[node] < domain.radius).collect();
    let background = match geometry.rigid_cell(solution) {
        Some(cell) => Background::of_rigid_cell(solution, cell),
        None => Background {
            strain: stress_free.map_or(Tensor::default(), |stress_free| Tensor { zz: 0.0, ..stress_free.strain }),
            rotation: large_rotation(solution, &nodes_in_domain),
        },
    };
    let williams = match stress_free.map(|stress_free| stress_free.stiffness) {
        Some(Stiffness::Isotropic(moduli)) if !domain.is_on_interface => Williams::new(moduli, solution.hypothesis()),
        _ => None,
    };
    let contact_tractions = &ContactTractions::near(solution, contact, geometry, &domain);
    let curved_crack = CurvedCrack::of(solution.mesh(), geometry, &domain.faces);
    let integrator = TipIntegrator {
        solution,
        tip: geometry,
        domain: &domain,
        material,
        hoop,
        background,
        williams,
        distances: &distances,
        contact_tractions,
        curved_crack,
    };
    let integrals = parallel::map(&domain.rings, |&radius| integrator.integrals(radius));

    // The other half of a half model doubles modes I and III, and cancels mode II.
    let symmetry_factors = if geometry.is_half() { [2.0, 0.0, 2.0] } else { [1.0; 3] };
    let mut rings = Vec::new();
    for (&radius, RingSums { integrals: computed, .. }) in domain.rings.iter().zip(&integrals) {
        if computed.iter().sum::<f64>().is_finite() {
            let k = |williams: Williams| {
                [0, 1, 2].map(|mode| williams.modulus() * (symmetry_factors[mode] * computed[mode]) / 2.0 + 0.0)
            };
            rings.push(Ring { radius, k: williams.map(k), j: symmetry_factors[0] * computed[J] });
        }
    }

    let profile = OpeningProfile::of(solution, boundary, geometry);
    let mut tip = Tip {
        at: geometry.at,
        direction: geometry.ahead,
        half_model: geometry.is_half(),
        withheld: reason_to_withhold(&integrator, &rings, stress_free).map(str::to_owned),
        warnings: Vec::new(),
        rings,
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
    if let (Some(williams), Some(computed), false) = (williams, tip.intensity(), domain.is_under_resolved) {
        let mut check = CrossCheck::new(&integrator, williams.modulus(), computed, &integrals[0], &tip.opening);
        tip.warnings.append(&mut check.warnings);
        tip.cross_check = Some(check);
    }
    tip
}

fn reason_to_withhold(
    integrator: &TipIntegrator,
    rings: &[Ring],
    stress_free: Option<StressFreeState>,
) -> Option<&'static str> {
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
    } else if integrator.domain.is_crossed_by_interface {
        Some(
            "the tip meets a material interface, where the stress does not grow as 1/√r; only the J-integral is \
             given, and it depends on the ring, because the interface crosses every ring",
        )
    } else if integrator.domain.is_on_interface {
        Some(
            "the tip lies on a material interface, where K would need the moduli of both materials; only the \
             J-integral is given",
        )
    } else {
        integrator.williams.is_none().then(|| reason_for_no_modulus(stress_free))
    }
}
