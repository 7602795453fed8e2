//! The directions in which rollers hold the nodes of a curve.
//!
//! That of node a is ∫ Nₐ n ds, so a uniform pressure is carried exactly (Engelman, Sani and Gresho, 1982). In a
//! solid they lie on flat surfaces alone.

use std::collections::BTreeMap;

use crate::Mesh;
use crate::element::{OnFace, gauss_legendre};
use crate::geometry::{
    Location, Pair, Point, Vector, angle_between, between, cross_z, dot, in_plane, left_of, minus, moved, plus, unit,
};
use crate::mesh::Face;

/// Where the boundary turns by more than this, 30°, it has a corner, and each face holds the node by itself.
pub(crate) const CORNER: f64 = std::f64::consts::PI / 6.0;
/// A curve that faces in fewer directions than this is a polygon, not an arc.
const LEAST_FACETS: usize = 4;
/// Directions within this angle are the same.
const PARALLEL: f64 = 1e-6;
/// The faces of a flat surface may differ by this angle, as the rounding of a file's coordinates leaves them.
const FLAT: f64 = 1e-4;
/// Curved cells may miss the normals of the circle that they stand for by this angle.
const ROUND: f64 = 1e-3;

/// The sums ∫ Nₐ n ds at each node: one where the boundary is smooth, and two at a corner.
#[derive(Default)]
pub(super) struct Normals(BTreeMap<usize, Vec<Vector>>);

impl Normals {
    /// `sides` are all those on rollers. Where two meet smoothly, they share a normal.
    pub fn new(mesh: &Mesh, sides: &[&[Face]]) -> Self {
        let mut faces = sides.concat();
        faces.sort_unstable();
        faces.dedup();
        let mut normals = Self::default();
        for face in faces {
            for (node, part) in mesh.face_nodes(face).zip(parts(mesh, face)) {
                let sums = normals.0.entry(node).or_default();
                match sums.iter_mut().find(|sum| angle_between(**sum, part) < CORNER) {
                    Some(sum) => *sum = plus(*sum, part),
                    None => sums.push(part),
                }
            }
        }
        for faces in sides.iter().filter(|_| !mesh.is_solid()) {
            normals.round_off(mesh, faces);
        }
        normals
    }

    /// The unit normal at a node of a face.
    pub fn at(&self, mesh: &Mesh, face: Face, node: usize) -> Vector {
        let own = mesh.normal(face);
        let nearest = self.0[&node].iter().min_by(|a, b| angle_between(**a, own).total_cmp(&angle_between(**b, own)));
        unit(*nearest.unwrap_or(&own))
    }

    /// A node at which some faces of a solid bend smoothly. Their facets would keep the body from sliding round the bend.
    pub fn curved_place(&self, mesh: &Mesh, faces: &[Face]) -> Option<Location> {
        let is_off = |face: Face, node: usize| {
            let rise = dot(minus(mesh.nodes()[node], mesh.middle(face)), mesh.normal(face)) / mesh.width(face);
            rise.abs().max(angle_between(self.at(mesh, face, node), mesh.normal(face))) > FLAT
        };
        let mut faces = faces.iter().filter(|_| mesh.is_solid());
        faces
            .find_map(|&face| mesh.face_nodes(face).find(|&node| is_off(face, node)))
            .map(|node| mesh.location_of(node))
    }

    /// Aims the normals of a circular arc at its centre. Uneven cells would otherwise stop the body from turning in it.
    fn round_off(&mut self, mesh: &Mesh, faces: &[Face]) {
        let Some(centre) = centre_of(mesh, faces) else { return };
        let radial = |node: usize, normal: Vector| {
            let outward = unit(minus(mesh.nodes()[node], centre));
            outward.map(|component| component * dot(outward, normal).signum())
        };
        let mut turn = ROUND;
        let mut miss: f64 = 0.0;
        for &face in faces {
            for node in mesh.ends(face) {
                let normal = self.at(mesh, face, node);
                let own =
                    mesh.element(face.cell).on_face(face.local, [f64::from(node == mesh.ends(face)[1]), 0.0]).normal;
                turn = turn.max(2.0 * angle_between(normal, own));
                miss = miss.max(angle_between(normal, radial(node, normal)));
            }
        }
        if miss <= turn {
            for (face, node) in faces.iter().flat_map(|&face| mesh.face_nodes(face).map(move |node| (face, node))) {
                let own = mesh.normal(face);
                for sum in self.0.entry(node).or_default().iter_mut().filter(|sum| angle_between(**sum, own) < CORNER) {
                    *sum = radial(node, own);
                }
            }
        }
    }
}

/// ∫ Nₐ n ds for each node of a face. In a solid that may vanish or point inward, and the face's own normal serves.
fn parts(mesh: &Mesh, face: Face) -> Vec<Vector> {
    if mesh.is_solid() {
        return mesh.face_nodes(face).map(|_| mesh.area_vector(face)).collect();
    }
    let element = mesh.element(face.cell);
    let mut parts = vec![[0.0; 3]; mesh.face_nodes(face).count()];
    for OnFace { reference, normal } in element.across_face(face.local, &gauss_legendre(2)) {
        let values = element.shape.basis(reference).values;
        for (part, &local) in parts.iter_mut().zip(element.shape.face_nodes(face.local)) {
            *part = moved(*part, values[local], normal);
        }
    }
    parts
}

/// The point nearest to the bisectors of all the faces, by least squares, if they face in enough directions.
fn centre_of(mesh: &Mesh, faces: &[Face]) -> Option<Point> {
    let mut directions: Vec<Pair> = Vec::new();
    let mut rows = [[0.0; 2]; 2];
    let mut sums = [0.0; 2];
    let origin = mesh.end_points(*faces.first()?)[0];
    for &face in faces {
        let [from, to] = mesh.end_points(face);
        let along = unit(minus(to, from));
        if directions.len() < LEAST_FACETS
            && directions.iter().all(|known| angle_between(in_plane(*known), in_plane(along)) > PARALLEL)
        {
            directions.push(along);
        }
        for i in 0..2 {
            rows[i] = [0, 1].map(|j| rows[i][j] + along[i] * along[j]);
            sums[i] += along[i] * dot(along, minus(between(from, to, 0.5), origin));
        }
    }
    let determinant = cross_z(rows[0], rows[1]);
    let offset = [-dot(left_of(rows[1]), sums), dot(left_of(rows[0]), sums)].map(|value| value / determinant);
    (directions.len() == LEAST_FACETS).then_some(in_plane(plus(origin, offset)))
}
