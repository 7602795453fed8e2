//! Telling flat sides on rollers from the facets of a curved surface.

use std::collections::BTreeMap;

use tipfield_mesh::geometry::Location;
use tipfield_mesh::{Face, FlatPatch, Mesh};

use super::arc::LEAST_FACETS;
use super::normals::{CORNER_ANGLE, FLAT, Rollers};
use crate::ProblemError;
use crate::problem::RollerShape;

/// The facets of a curved surface would keep the body from sliding round the bend.
pub(super) fn refuse_curved_surface(mesh: &Mesh, side: &Rollers) -> Result<(), ProblemError> {
    let name = side.name;
    let refuse = |at: Location, advice: &str| {
        let needs =
            if mesh.is_solid() { "in a solid `un` needs flat surfaces" } else { "a polygon needs straight sides" };
        Err(ProblemError::on_side(name, format!("`{name}` is curved at {at}, and {needs}{advice}")))
    };
    if side.shape.is_some_and(|shape| shape != RollerShape::Polygon) {
        return Err(ProblemError::on_side(name, "in a solid, the only `shape` of rollers is `polygon`".to_owned()));
    }
    for FlatPatch { faces, .. } in mesh.flat_patches(side.faces, |node| node) {
        if mesh.thickness_of(&faces) > (2.0 * mesh.tolerance()).max(FLAT * mesh.face_width(faces[0])) {
            return refuse(mesh.location(mesh.face_centre(faces[0])), "");
        }
    }
    // The mesher's own cells tell a facet from a flat side, which has nodes within it.
    let unrefined = mesh.unrefined();
    match unrefined
        .boundary_set(name)
        .ok()
        .filter(|_| side.shape.is_none())
        .and_then(|own| facet_of(unrefined, &own.faces))
    {
        Some(face) => refuse(
            mesh.location(unrefined.face_centre(face)),
            "; if its facets are meant as flat, set `shape: polygon`",
        ),
        None => Ok(()),
    }
}

/// A face of one facet of a curved surface: a flat patch with no corner but where it turns gently into another.
fn facet_of(mesh: &Mesh, faces: &[Face]) -> Option<Face> {
    let mut patches = mesh.flat_patches(faces, |node| node);
    patches.retain(|patch| patch.min_angle_sine < CORNER_ANGLE.sin());
    let corners_of = |patch: &FlatPatch| Vec::from_iter(patch.faces.iter().flat_map(|&face| mesh.face_corners(face)));
    let mut patches_at: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, patch) in patches.iter().enumerate() {
        corners_of(patch).into_iter().for_each(|node| patches_at.entry(node).or_default().push(index));
    }
    let is_on_fold = |node: &usize| patches_at[node].iter().any(|&other| other != patches_at[node][0]);
    let is_facet = |patch: &&FlatPatch| patches.len() >= LEAST_FACETS && corners_of(patch).iter().all(is_on_fold);
    patches.iter().find(is_facet).map(|patch| patch.faces[0])
}
