//! The flat parts of a set of faces: straight lines in the plane, and planes in a solid.

use super::{Face, Mesh};
use crate::UnionFind;
use crate::geometry::{Point, Vector, cross, dot, length, plus_scaled, unit};

/// A face has the same orientation as a plane if the cosine between their normals is above this value.
const MIN_NORMAL_COSINE: f64 = 0.99;

/// A straight line of a plane body, or a plane of a solid.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    /// The unit normal.
    pub normal: Vector,
    /// The signed distance of the plane from the origin, along the normal.
    pub offset: f64,
}

impl Plane {
    /// The signed distance of a point from the plane. It is positive in the direction of the normal.
    pub fn signed_distance(&self, point: Point) -> f64 {
        dot(self.normal, point) - self.offset
    }

    /// The plane of a flat face, with the face's outward normal.
    pub fn of_face(mesh: &Mesh, face: Face) -> Self {
        let normal = mesh.normal(face);
        Self { normal, offset: dot(normal, mesh.face_centre(face)) }
    }

    /// Whether a face lies in the plane and has the same orientation.
    pub fn contains_face(&self, mesh: &Mesh, face: Face) -> bool {
        let is_in_plane = |node: usize| self.signed_distance(mesh.nodes()[node]).abs() <= mesh.input_tolerance();
        mesh.face_corners(face).all(is_in_plane) && dot(mesh.normal(face), self.normal) > MIN_NORMAL_COSINE
    }
}

/// A flat patch: connected faces whose normals differ, from one face to the next, only by round-off error.
pub struct FlatPatch {
    pub faces: Vec<Face>,
    /// The sine of the smallest angle at which a face of another patch meets this patch. It is 1 if no such face
    /// exists.
    pub min_angle_sine: f64,
}

impl Mesh {
    /// Groups faces into flat patches. Two faces are connected if `corner_id` gives the same number for a corner of
    /// each.
    pub fn flat_patches(&self, faces: &[Face], corner_id: impl Fn(usize) -> usize) -> Vec<FlatPatch> {
        let normals = Vec::from_iter(faces.iter().map(|&face| self.normal(face)));
        let tolerances = Vec::from_iter(faces.iter().map(|&face| self.angle_tolerance(face)));
        let mut at_corners = Vec::new();
        for (index, &face) in faces.iter().enumerate() {
            at_corners.extend(self.face_corners(face).map(|node| (corner_id(node), index)));
        }
        at_corners.sort_unstable();

        let mut sets = UnionFind::new(faces.len());
        let mut min_sines = vec![1.0f64; faces.len()];
        for meeting in at_corners.chunk_by(|a, b| a.0 == b.0) {
            for (count, &(_, first)) in meeting.iter().enumerate() {
                for &(_, second) in &meeting[..count] {
                    let sine = length(cross(normals[first], normals[second]));
                    if sine <= tolerances[first] + tolerances[second] {
                        sets.union([first as u32, second as u32]);
                    } else {
                        min_sines[first] = min_sines[first].min(sine);
                        min_sines[second] = min_sines[second].min(sine);
                    }
                }
            }
        }
        let mut patches = Vec::from_iter(faces.iter().map(|_| FlatPatch { faces: Vec::new(), min_angle_sine: 1.0 }));
        for (index, &face) in faces.iter().enumerate() {
            let patch = &mut patches[sets.find(index as u32) as usize];
            patch.faces.push(face);
            patch.min_angle_sine = patch.min_angle_sine.min(min_sines[index]);
        }
        patches.retain(|patch| !patch.faces.is_empty());
        patches
    }

    /// The mean unit normal of some nearly parallel faces, with the orientation of the first face.
    pub fn mean_normal(&self, faces: &[Face]) -> Vector {
        let first = self.normal(faces[0]);
        let mut sum = [0.0; 3];
        for &face in faces {
            let area = self.area_vector(face);
            sum = plus_scaled(sum, dot(area, first).signum(), area);
        }
        unit(sum)
    }

    /// The extent of the nodes of some faces along their mean normal. It is zero if the faces are flat.
    pub fn thickness_of(&self, faces: &[Face]) -> f64 {
        let [low, high] = self.range_along(faces, self.mean_normal(faces));
        high - low
    }

    /// The minimum and the maximum coordinate along a direction, over the nodes of some faces.
    pub(super) fn range_along(&self, faces: &[Face], direction: Vector) -> [f64; 2] {
        let nodes = faces.iter().flat_map(|&face| self.face_nodes(face));
        let distances = nodes.map(|node| dot(self.nodes()[node], direction));
        distances.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], next| [low.min(next), high.max(next)])
    }
}
