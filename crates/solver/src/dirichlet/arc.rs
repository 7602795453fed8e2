//! Circular arcs among the curves of a plane body.
//!
//! A mesh of straight cells makes a polygon of an arc. It differs from a polygon that is meant as one in that it turns
//! at every node that the mesher placed.

use tipfield_mesh::geometry::{Pair, cross_z, distance, dot, left_normal, minus, plus, scaled};
use tipfield_mesh::{Face, FlatPatch, Mesh};

/// A curve that faces in fewer directions than this is a polygon, not an arc.
pub(super) const LEAST_FACETS: usize = 4;
/// The corners of an arc may miss its circle by this share of the height of the arc over one of its cells.
const OF_SAGITTA: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Circle {
    pub centre: Pair,
    pub radius: f64,
}

impl Circle {
    /// The circle that some faces stand for, if they stand for one.
    pub fn inferred(mesh: &Mesh, faces: &[Face]) -> Option<Self> {
        let facets = mesh.flat_patches(faces, |node| node);
        let parts_of_cell = 1 << mesh.refinements();
        // A fine arc turns so little at each node that rounding could explain it, and is then one patch.
        let is_straight = |facet: &FlatPatch| mesh.thickness_of(&facet.faces) <= mesh.tolerance_at(facet.faces[0]);
        let mut chords: Vec<[Pair; 2]> = Vec::new();
        for facet in &facets {
            if !is_straight(facet) {
                chords.extend(facet.faces.iter().map(|&face| mesh.end_points(face)));
            } else if facet.faces.len() <= parts_of_cell {
                chords.push(ends_of(mesh, &facet.faces));
            } else {
                return None;
            }
        }
        let corners = chords.concat();
        let circle = Self::fitted(&corners).filter(|_| chords.len() >= LEAST_FACETS)?;
        let longest = faces.iter().map(|&face| mesh.face_width(face)).fold(0.0, f64::max) * parts_of_cell as f64;
        let allowed = OF_SAGITTA * longest * longest / (8.0 * circle.radius) + mesh.tolerance();
        let is_on_circle = |corner: &Pair| (distance(*corner, circle.centre) - circle.radius).abs() <= allowed;
        corners.iter().all(is_on_circle).then_some(circle)
    }

    /// The circle that best fits some points, by Kåsa's least squares. There is none if they lie on a line.
    pub fn fitted(points: &[Pair]) -> Option<Self> {
        /// The least determinant of the points' covariance, as a share of its trace squared.
        const IN_LINE: f64 = 1e-14;
        let count = points.len() as f64;
        let middle = scaled(1.0 / count, points.iter().copied().fold([0.0; 2], plus));
        let mut rows = [[0.0; 2]; 2];
        let mut sums = [0.0; 2];
        for arm in points.iter().map(|point| minus(*point, middle)) {
            for i in 0..2 {
                rows[i] = plus(rows[i], scaled(arm[i], arm));
                sums[i] += arm[i] * dot(arm, arm) / 2.0;
            }
        }
        let determinant = cross_z(rows[0], rows[1]);
        let offset = scaled(1.0 / determinant, [-dot(left_normal(rows[1]), sums), dot(left_normal(rows[0]), sums)]);
        let centre = plus(middle, offset);
        let radius = points.iter().map(|point| distance(*point, centre)).sum::<f64>() / count;
        (determinant > IN_LINE * (rows[0][0] + rows[1][1]).powi(2)).then_some(Self { centre, radius })
    }
}

/// The two ends of some faces that lie along one line.
fn ends_of(mesh: &Mesh, faces: &[Face]) -> [Pair; 2] {
    let way = mesh.face_direction(faces[0]);
    let mut points = Vec::from_iter(faces.iter().flat_map(|&face| mesh.end_points(face)));
    points.sort_by(|a, b| dot(*a, way).total_cmp(&dot(*b, way)));
    [points[0], points[points.len() - 1]]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_is_found_from_a_part_of_it_and_none_from_a_line() {
        let points = [0.1, 0.3, 0.4, 0.9].map(|angle: f64| [5.0 + 2.0 * angle.cos(), -1.0 + 2.0 * angle.sin()]);
        let circle = Circle::fitted(&points).unwrap();
        assert!(distance(circle.centre, [5.0, -1.0]) < 1e-12 && (circle.radius - 2.0).abs() < 1e-12);
        assert!(Circle::fitted(&[[0.0, 0.0], [1.0, 2.0], [3.0, 6.0]]).is_none());
    }
}
