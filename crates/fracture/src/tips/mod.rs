//! Crack tips, and how hard they are loaded.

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
use contact::Pressed;
pub use cross_check::CrossCheck;
use curved_crack::Bend;
use domain::IntegrationDomain;
pub use exponent::Exponent;
use geometry::TipGeometry;
use integrator::TipIntegrator;
pub use intensity::Intensity;
pub use opening::Opening;
use opening::Profile;
pub use singularity::{Exponents, Singularity, singularities};
pub use tip::{Ring, Tip};
use tipfield_algebra::parallel;
use tipfield_laws::{Material, Stiffness, StressFreeState, Tensor};
use tipfield_mesh::geometry::{distance, format_point, in_plane};
use tipfield_results::{Code, Warning};
use tipfield_solver::Solution;
use tipfield_solver::boundary_curve::BoundaryCurve;

use super::williams::Williams;
use super::{faces_held, reason_for_no_modulus};
use crate::integrand::J;

/// Every crack tip, from left to right and then upward.
pub fn tips(solution: &Solution) -> Vec<Tip> {
    if solution.mesh().is_solid() {
        return Vec::new();
    }
    let outline = outline(solution);

    let contact = solution.contact();
    TipGeometry::find(&outline).iter().map(|front| measure(solution, &outline, front, &contact)).collect()
}

fn outline(solution: &Solution) -> BoundaryCurve<'_> {
    BoundaryCurve::new(&solution.equations.problem, &solution.equations.dirichlet)
}

/// Why each crack or narrow notch that has no place among `tips` has none.
pub fn missing_tips(solution: &Solution, tips: &[Tip]) -> Vec<Warning> {
    if solution.mesh().is_solid() { Vec::new() } else { notches::warnings(&outline(solution), tips) }
}

/// The material and the hoop strain at a tip. There is no material if its parameters leave their ranges just there.
fn state_at(solution: &Solution, front: &TipGeometry) -> (Option<Material>, f64) {
    let mesh = solution.mesh();
    let corner = mesh.corners_at(front.node).min_by_key(|corner| solution.body().is_rigid(corner.cell));
    let site = corner.map_or(mesh.centre(0), |corner| mesh.node_and_cell_point(corner.cell, corner.local).1);
    let spot = solution.body().region_map.point(site);
    (solution.body().region_material(spot.region).assignment.material_at(&spot).ok(), solution.local(site).hoop)
}

fn measure(
    solution: &Solution,
    outline: &BoundaryCurve,
    front: &TipGeometry,
    contact: &[tipfield_solver::CrackContact],
) -> Tip {
    let (at_tip, hoop) = state_at(solution, front);
    let unstressed = at_tip.as_ref().and_then(|material| StressFreeState::of(material, hoop));
    let material = at_tip.as_ref().unwrap_or(solution.body().first_material());
    let room = IntegrationDomain::around(solution, outline, front);
    let distances = parallel::tabulate(solution.u.len(), &|node| distance(solution.mesh().xy(node), front.at));
    let inside: Vec<usize> = (0..distances.len()).filter(|&node| distances[node] < room.radius).collect();
    let background = match front.rigid_cell(solution) {
        Some(cell) => Background::of_rigid_cell(solution, cell),
        None => Background {
            strain: unstressed.map_or(Tensor::default(), |unstressed| Tensor { zz: 0.0, ..unstressed.strain }),
            rotation: large_rotation(solution, &inside),
        },
    };
    let williams = match unstressed.map(|unstressed| unstressed.stiffness) {
        Some(Stiffness::Isotropic(moduli)) if !room.is_on_seam => Williams::new(moduli, solution.hypothesis()),
        _ => None,
    };
    let pressed = &Pressed::near(solution, contact, front, &room);
    let bend = Bend::of(solution.mesh(), front, &room.faces);
    let domain = TipIntegrator {
        solution,
        tip: front,
        domain: &room,
        material,
        hoop,
        background,
        williams,
        distances: &distances,
        pressed,
        bend,
    };
    let integrals = parallel::map(&room.rings, |&radius| domain.integrals(radius));

    // The other half of a half model adds as much to modes I and III, and cancels mode II.
    let of_modes = if front.is_half() { [2.0, 0.0, 2.0] } else { [1.0; 3] };
    let mut rings = Vec::new();
    for (&radius, RingSums { integrals: found, .. }) in room.rings.iter().zip(&integrals) {
        if found.iter().sum::<f64>().is_finite() {
            let k = |williams: Williams| {
                [0, 1, 2].map(|mode| williams.modulus() * (of_modes[mode] * found[mode]) / 2.0 + 0.0)
            };
            rings.push(Ring { radius, k: williams.map(k), j: of_modes[0] * found[J] });
        }
    }

    let profile = Profile::of(solution, outline, front);
    let mut tip = Tip {
        at: front.at,
        direction: front.ahead,
        half_model: front.is_half(),
        withheld: reason_to_withhold(&domain, &rings, unstressed).map(str::to_owned),
        warnings: Vec::new(),
        rings,
        overlap: profile.overlap(),
        opening: profile.points,
        cross_check: None,
    };
    let at = format_point(tip.at);
    match (room.crowding_support, room.is_crowded) {
        (Some(support), _) => {
            tip.rings.clear();
            tip.withheld = Some(format!(
                "the support or load at {} exerts a force beside the tip, and leaves no room for a ring",
                format_point(support)
            ));
        }
        (None, true) if !tip.rings.is_empty() => {
            tip.warnings.push(Code::KRough.warning(format!(
                "K at {at} is rough: its one ring touches the cells at the tip; refine the mesh there"
            )))
        }
        _ => {}
    }
    if let Some(reason) = &tip.withheld {
        tip.warnings.push(Code::KWithheld.warning(format!("no K can be given at {at}: {reason}")));
    }
    if let Some(place) = profile.clamped_at {
        tip.warnings.push(faces_held(solution.mesh().location(in_plane(place)), &format!("at {at}")));
    }
    if let (Some(williams), Some(found), false) = (williams, tip.intensity(), room.is_crowded) {
        let mut check = CrossCheck::new(&domain, williams.modulus(), found, &integrals[0], &tip.opening);
        tip.warnings.append(&mut check.warnings);
        tip.cross_check = Some(check);
    }
    tip
}

fn reason_to_withhold(
    domain: &TipIntegrator,
    rings: &[Ring],
    unstressed: Option<StressFreeState>,
) -> Option<&'static str> {
    if domain.domain.rings.is_empty() {
        Some("no ring fits around the tip along smooth, free faces and within one material; refine the mesh there")
    } else if rings.is_empty() {
        Some("on each ring the strain leaves the law's domain between the solver's Gauss points; refine the mesh there")
    } else if domain.domain.holds_seam {
        Some(
            "the tip meets an interface, where the stress does not grow as 1/√r; J is given alone, and depends on the \
             ring, since the interface crosses it",
        )
    } else if domain.domain.is_on_seam {
        Some("the tip lies on an interface, where K would need the moduli of both sides; J is given alone")
    } else {
        domain.williams.is_none().then(|| reason_for_no_modulus(unstressed))
    }
}
