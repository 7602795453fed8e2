//! The directions in which rollers hold the nodes of a curve.
//!
//! That of node a is ∫ Nₐ n ds, so a uniform pressure is carried exactly (Engelman, Sani and Gresho, 1982).

use std::collections::BTreeMap;

use crate::element::{Abscissa, OnEdge, gauss_legendre};
use crate::geometry::{between, cross, dot, left_of, minus, unit};
use crate::mesh::Face;
use crate::{Mesh, Point};

/// Where the boundary turns by more than this, 30°, it has a corner, and each face holds the node by itself.
pub(crate) const CORNER: f64 = std::f64::consts::PI / 6.0;
/// A curve that faces in fewer directions than this is a polygon, not an arc.
const LEAST_FACETS: usize = 4;
/// Directions within this angle are the same.
const PARALLEL: f64 = 1e-6;
/// Curved cells may miss the normals of the circle that they stand for by this angle.
const ROUND: f64 = 1e-3;

pub(crate) fn angle_between(a: Point, b: Point) -> f64 {
    cross(a, b).abs().atan2(dot(a, b))
}

/// The sums ∫ Nₐ n ds at each node: one where the boundary is smooth, and two at a corner.
#[derive(Default)]
pub(super) struct Normals(BTreeMap<usize, Vec<Point>>);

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
                    Some(sum) => *sum = [sum[0] + part[0], sum[1] + part[1]],
                    None => sums.push(part),
                }
            }
        }
        for faces in sides {
            normals.round_off(mesh, faces);
        }
        normals
    }

    /// The unit normal at a node of a face.
    pub fn at(&self, mesh: &Mesh, face: Face, node: usize) -> Point {
        let own = middle_normal(mesh, face);
        let nearest = self.0[&node].iter().min_by(|a, b| angle_between(**a, own).total_cmp(&angle_between(**b, own)));
        unit(*nearest.unwrap_or(&own))
    }

    /// Aims the normals of a circular arc at its centre. Uneven cells would otherwise stop the body from turning in it.
    fn round_off(&mut self, mesh: &Mesh, faces: &[Face]) {
        let Some(centre) = centre_of(mesh, faces) else { return };
        let radial = |node: usize, normal: Point| {
            let outward = unit(minus(mesh.nodes()[node], centre));
            outward.map(|component| component * dot(outward, normal).signum())
        };
        let mut turn = ROUND;
        let mut miss: f64 = 0.0;
        for &face in faces {
            for node in mesh.ends(face) {
                let normal = self.at(mesh, face, node);
                let own = mesh.element(face.cell).on_edge(face.edge, f64::from(node == mesh.ends(face)[1])).normal;
                turn = turn.max(2.0 * angle_between(normal, own));
                miss = miss.max(angle_between(normal, radial(node, normal)));
            }
        }
        if miss <= turn {
            for (face, node) in faces.iter().flat_map(|&face| mesh.face_nodes(face).map(move |node| (face, node))) {
                let own = middle_normal(mesh, face);
                for sum in self.0.entry(node).or_default().iter_mut().filter(|sum| angle_between(**sum, own) < CORNER) {
                    *sum = radial(node, own);
                }
            }
        }
    }
}

fn middle_normal(mesh: &Mesh, face: Face) -> Point {
    unit(mesh.element(face.cell).on_edge(face.edge, 0.5).normal)
}

/// ∫ Nₐ n ds for each node of a face.
fn parts(mesh: &Mesh, face: Face) -> Vec<Point> {
    let element = mesh.element(face.cell);
    let mut parts = vec![[0.0; 2]; mesh.face_nodes(face).count()];
    for Abscissa { t, weight } in gauss_legendre(2) {
        let OnEdge { reference, normal } = element.on_edge(face.edge, t);
        let values = element.shape.basis(reference).values;
        for (part, local) in parts.iter_mut().zip(element.shape.edge_nodes(face.edge)) {
            *part = [0, 1].map(|i| part[i] + weight * values[local] * normal[i]);
        }
    }
    parts
}

/// The point nearest to the bisectors of all the faces, by least squares, if they face in enough directions.
fn centre_of(mesh: &Mesh, faces: &[Face]) -> Option<Point> {
    let mut directions: Vec<Point> = Vec::new();
    let mut rows = [[0.0; 2]; 2];
    let mut sums = [0.0; 2];
    let origin = mesh.end_points(*faces.first()?)[0];
    for &face in faces {
        let [from, to] = mesh.end_points(face);
        let along = unit(minus(to, from));
        if directions.len() < LEAST_FACETS && directions.iter().all(|known| angle_between(*known, along) > PARALLEL) {
            directions.push(along);
        }
        for i in 0..2 {
            rows[i] = [0, 1].map(|j| rows[i][j] + along[i] * along[j]);
            sums[i] += along[i] * dot(along, minus(between(from, to, 0.5), origin));
        }
    }
    let determinant = cross(rows[0], rows[1]);
    let offset = [-dot(left_of(rows[1]), sums), dot(left_of(rows[0]), sums)].map(|value| value / determinant);
    (directions.len() == LEAST_FACETS).then_some([origin[0] + offset[0], origin[1] + offset[1]])
}
