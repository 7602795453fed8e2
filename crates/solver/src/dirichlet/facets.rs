//! Distinguishes flat boundaries on rollers from the facets of a curved surface.

use std::collections::BTreeMap;

use tipfield_mesh::geometry::Location;
use tipfield_mesh::{Face, FlatPatch, Mesh};

use super::arc::MIN_FACETS;
use super::rollers::{CORNER_ANGLE, FLATNESS_TOLERANCE, Rollers};
use crate::ProblemError;
use crate::problem::RollerShape;

/// Rejects rollers on a curved surface, because its facets would prevent the body from sliding along the surface.
pub(super) fn reject_curved_surface(mesh: &Mesh, rollers: &Rollers) -> Result<(), ProblemError> {
    let name = rollers.name;
    let reject = |at: Location, advice: &str| {
        let needs =
            if mesh.is_solid() { "`un` needs flat surfaces in a solid" } else { "a polygon needs straight sides" };
        Err(ProblemError::on_side(name, format!("`{name}` is curved at {at}, and {needs}{advice}")))
    };
    if rollers.shape.is_some_and(|shape| shape != RollerShape::Polygon) {
        return Err(ProblemError::on_side(name, "in a solid, the `shape` of rollers must be `polygon`".to_owned()));
    }
    for FlatPatch { faces, .. } in mesh.flat_patches(rollers.faces, |node| node) {
        if mesh.thickness_of(&faces) > (2.0 * mesh.tolerance()).max(FLATNESS_TOLERANCE * mesh.face_width(faces[0])) {
            return reject(mesh.location(mesh.face_centre(faces[0])), "");
        }
    }
    // In the unrefined mesh a flat boundary has interior nodes, and a facet of a curved surface has none.
    let unrefined = mesh.unrefined();
    match unrefined
        .boundary_set(name)
        .ok()
        .filter(|_| rollers.shape.is_none())
        .and_then(|boundary_set| facet_of(unrefined, &boundary_set.faces))
    {
        Some(face) => reject(
            mesh.location(unrefined.face_centre(face)),
            "; if its facets are meant to be flat, set `shape: polygon`",
        ),
        None => Ok(()),
    }
}

/// Finds a face on a facet of a curved surface. A facet is a flat patch whose corner nodes all lie where it meets
/// another patch at a small angle.
fn facet_of(mesh: &Mesh, faces: &[Face]) -> Option<Face> {
    let mut patches = mesh.flat_patches(faces, |node| node);
    patches.retain(|patch| patch.min_angle_sine < CORNER_ANGLE.sin());
    let corners_of = |patch: &FlatPatch| Vec::from_iter(patch.faces.iter().flat_map(|&face| mesh.face_corners(face)));
    let mut patches_at: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, patch) in patches.iter().enumerate() {
        corners_of(patch).into_iter().for_each(|node| patches_at.entry(node).or_default().push(index));
    }
    let is_between_patches = |node: &usize| patches_at[node].iter().any(|&other| other != patches_at[node][0]);
    let is_facet = |patch: &&FlatPatch| patches.len() >= MIN_FACETS && corners_of(patch).iter().all(is_between_patches);
    patches.iter().find(is_facet).map(|patch| patch.faces[0])
}
