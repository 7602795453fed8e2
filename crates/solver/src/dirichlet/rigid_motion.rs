//! The six coordinates of a rigid-body motion, and linear equations in these coordinates.

use std::array::from_fn;

use tipfield_algebra::dense::{OrthonormalBasis, least_squares};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Point, Vector, bounds, cross, distance, dot, interpolate_linearly, minus, plus_scaled};

/// A rigid-body motion: the translation along each axis, and then the rotation about each axis.
pub(crate) type RigidMotion = [f64; 6];

/// A vector of about unit length lies in a subspace if its orthogonal remainder is shorter than this value.
const DEPENDENCE_TOLERANCE: f64 = 1e-9;

/// The reference frame in which the rigid-body motions of a set of points are measured.
#[derive(Clone, Copy)]
pub(crate) struct RigidFrame {
    pub centre: Point,
    /// The length that scales rotations: a rotation is measured by the displacement at this distance from the centre.
    pub length_scale: f64,
    /// A mask that is 1 for each coordinate that the hypothesis allows, and 0 for the others.
    pub coordinates: RigidMotion,
}

impl RigidFrame {
    pub fn of(hypothesis: Hypothesis, points: impl ExactSizeIterator<Item = Point>) -> Self {
        let is_single_point = points.len() == 1;
        let [low, high] = bounds(points);
        let coordinates = match hypothesis {
            Hypothesis::AntiPlane => [1.0, 0.0, 0.0, 0.0, 0.0, 0.0],
            Hypothesis::Solid => [1.0; 6],
            // A rigid ring can neither expand nor rotate in its cross-section.
            Hypothesis::Axisymmetric if !is_single_point => [0.0, 1.0, 0.0, 0.0, 0.0, 0.0],
            _ => [1.0, 1.0, 0.0, 0.0, 0.0, 1.0],
        };
        Self {
            centre: interpolate_linearly(low, high, 0.5),
            length_scale: if is_single_point { 1.0 } else { distance(low, high) },
            coordinates,
        }
    }

    /// The displacement of a point along a direction, per unit of each coordinate.
    pub fn row(&self, at: Point, direction: Vector) -> RigidMotion {
        let moment = cross(minus(at, self.centre), direction);
        from_fn(|k| self.coordinates[k] * if k < 3 { direction[k] } else { moment[k - 3] / self.length_scale })
    }

    /// The row for a rotation about an axis. The rotation is measured as the angle times `length_scale`.
    pub fn rotation_row(&self, axis: Vector) -> RigidMotion {
        from_fn(|k| if k < 3 { 0.0 } else { self.coordinates[k] * axis[k - 3] })
    }
}

/// A subspace of the rigid-body motions.
pub(crate) type Span = OrthonormalBasis<RigidMotion>;

pub(crate) fn empty_span() -> Span {
    Span::empty(DEPENDENCE_TOLERANCE)
}

/// The minimum-norm weights for which the weighted sum of `rows` equals `target`. `span` must be the span of `rows`.
pub(super) fn minimum_norm_weights(rows: &[RigidMotion], span: &Span, target: RigidMotion) -> Vec<f64> {
    let gram_product =
        |unit: &RigidMotion| rows.iter().fold([0.0; 6], |sum, row| plus_scaled(sum, dot(*row, *unit), *row));
    let columns: Vec<RigidMotion> = span.vectors().iter().map(gram_product).collect();
    let coefficients = least_squares(&columns, &target).into_iter().zip(span.vectors());
    let multipliers = coefficients.fold([0.0; 6], |sum, (weight, unit)| plus_scaled(sum, weight, *unit));
    rows.iter().map(|row| dot(*row, multipliers)).collect()
}
