//! Recognises circular arcs in the boundary of a plane body.
//!
//! A mesh with straight edges approximates an arc by a polygon. Unlike an intended polygon, that polygon changes
//! direction at every node that the mesh generator placed.

use std::collections::BTreeMap;

use tipfield_mesh::geometry::{Pair, cross_z, distance, dot, left_normal, minus, plus, scaled};
use tipfield_mesh::{Face, FlatPatch, Mesh};

/// A curve with fewer facets than this number is a polygon, not an arc.
pub(super) const MIN_FACETS: usize = 4;
/// The corner nodes of an arc may deviate from its circle by this fraction of the sagitta of one cell.
const SAGITTA_FRACTION: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Circle {
    pub centre: Pair,
    pub radius: f64,
}

impl Circle {
    /// The circle that some faces approximate, or `None` if they do not approximate one.
    pub fn inferred(mesh: &Mesh, faces: &[Face]) -> Option<Self> {
        let facets = mesh.flat_patches(faces, |node| node);
        let original_cell = |face: &Face| mesh.original_cell(face.cell);
        // On a finely meshed arc the angle at each node is as small as round-off error, so the arc is one patch.
        let is_straight = |facet: &FlatPatch| mesh.thickness_of(&facet.faces) <= mesh.tolerance_at(facet.faces[0]);
        let mut chords: Vec<[Pair; 2]> = Vec::new();
        for facet in &facets {
            if !is_straight(facet) {
                chords.extend(facet.faces.iter().map(|&face| mesh.end_points(face)));
            } else if facet.faces.iter().all(|face| original_cell(face) == original_cell(&facet.faces[0])) {
                chords.push(ends_of(mesh, &facet.faces));
            } else {
                return None;
            }
        }
        let corners = chords.concat();
        let circle = Self::fitted(&corners).filter(|_| chords.len() >= MIN_FACETS)?;
        let mut original_lengths = BTreeMap::<usize, f64>::new();
        for face in faces {
            *original_lengths.entry(original_cell(face)).or_default() += mesh.face_width(*face);
        }
        let longest = original_lengths.into_values().fold(0.0, f64::max);
        let allowed = SAGITTA_FRACTION * longest * longest / (8.0 * circle.radius) + mesh.tolerance();
        let is_on_circle = |corner: &Pair| (distance(*corner, circle.centre) - circle.radius).abs() <= allowed;
        corners.iter().all(is_on_circle).then_some(circle)
    }

    /// Fits a circle to some points by Kåsa's least-squares method. Returns `None` if the points are collinear.
    pub fn fitted(points: &[Pair]) -> Option<Self> {
        /// Points are collinear if the determinant of their covariance is below this fraction of its squared trace.
        const COLLINEAR: f64 = 1e-14;
        let count = points.len() as f64;
        let centroid = scaled(1.0 / count, points.iter().copied().fold([0.0; 2], plus));
        let mut rows = [[0.0; 2]; 2];
        let mut sums = [0.0; 2];
        for relative in points.iter().map(|point| minus(*point, centroid)) {
            for i in 0..2 {
                rows[i] = plus(rows[i], scaled(relative[i], relative));
                sums[i] += relative[i] * dot(relative, relative) / 2.0;
            }
        }
        let determinant = cross_z(rows[0], rows[1]);
        let offset = scaled(1.0 / determinant, [-dot(left_normal(rows[1]), sums), dot(left_normal(rows[0]), sums)]);
        let centre = plus(centroid, offset);
        let radius = points.iter().map(|point| distance(*point, centre)).sum::<f64>() / count;
        (determinant > COLLINEAR * (rows[0][0] + rows[1][1]).powi(2)).then_some(Self { centre, radius })
    }
}

/// The two ends of some faces that lie along one line.
fn ends_of(mesh: &Mesh, faces: &[Face]) -> [Pair; 2] {
    let direction = mesh.face_direction(faces[0]);
    let mut points = Vec::from_iter(faces.iter().flat_map(|&face| mesh.end_points(face)));
    points.sort_by(|a, b| dot(*a, direction).total_cmp(&dot(*b, direction)));
    [points[0], points[points.len() - 1]]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_is_fitted_to_an_arc_but_not_to_a_line() {
        let points = [0.1, 0.3, 0.4, 0.9].map(|angle: f64| [5.0 + 2.0 * angle.cos(), -1.0 + 2.0 * angle.sin()]);
        let circle = Circle::fitted(&points).unwrap();
        assert!(distance(circle.centre, [5.0, -1.0]) < 1e-12 && (circle.radius - 2.0).abs() < 1e-12);
        assert!(Circle::fitted(&[[0.0, 0.0], [1.0, 2.0], [3.0, 6.0]]).is_none());
    }
}
