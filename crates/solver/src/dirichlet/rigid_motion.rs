//! The six coordinates of a rigid motion, and linear equations in them.

use std::array::from_fn;

use tipfield_algebra::dense::{OrthonormalBasis, least_squares};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Point, Vector, bounds, cross, distance, dot, interpolate_linearly, minus, plus_scaled};

/// The shift along each axis, and then the turn about each.
pub(crate) type RigidMotion = [f64; 6];

/// A vector of about unit length that leaves less than this outside a span lies in it.
const DEPENDENT: f64 = 1e-9;

/// The rigid motions of some points.
#[derive(Clone, Copy)]
pub(crate) struct RigidFrame {
    pub centre: Point,
    /// A turn is counted by how far it moves a point at this distance from the centre.
    pub reach: f64,
    /// 1 for each coordinate that the motion has, and 0 for the others.
    pub coordinates: RigidMotion,
}

impl RigidFrame {
    pub fn of(hypothesis: Hypothesis, points: impl ExactSizeIterator<Item = Point>) -> Self {
        let is_single = points.len() == 1;
        let [low, high] = bounds(points);
        let coordinates = match hypothesis {
            Hypothesis::AntiPlane => [1.0, 0.0, 0.0, 0.0, 0.0, 0.0],
            Hypothesis::Solid => [1.0; 6],
            // A rigid ring can neither widen nor turn inside out.
            Hypothesis::Axisymmetric if !is_single => [0.0, 1.0, 0.0, 0.0, 0.0, 0.0],
            _ => [1.0, 1.0, 0.0, 0.0, 0.0, 1.0],
        };
        Self {
            centre: interpolate_linearly(low, high, 0.5),
            reach: if is_single { 1.0 } else { distance(low, high) },
            coordinates,
        }
    }

    /// How far each coordinate moves a point along a direction.
    pub fn row(&self, at: Point, direction: Vector) -> RigidMotion {
        let turn = cross(minus(at, self.centre), direction);
        from_fn(|k| self.coordinates[k] * if k < 3 { direction[k] } else { turn[k - 3] / self.reach })
    }

    /// The row of a turn about an axis, which is counted as the move of a point at `reach`.
    pub fn turn_row(&self, axis: Vector) -> RigidMotion {
        from_fn(|k| if k < 3 { 0.0 } else { self.coordinates[k] * axis[k - 3] })
    }
}

/// A subspace of the rigid motions.
pub(crate) type Span = OrthonormalBasis<RigidMotion>;

pub(crate) fn empty_span() -> Span {
    Span::empty(DEPENDENT)
}

/// The least weights, in the mean square, by which some `rows` add up to `target`. `span` is that of the rows.
pub(super) fn least_weights(rows: &[RigidMotion], span: &Span, target: RigidMotion) -> Vec<f64> {
    let stiffness =
        |unit: &RigidMotion| rows.iter().fold([0.0; 6], |sum, row| plus_scaled(sum, dot(*row, *unit), *row));
    let columns: Vec<RigidMotion> = span.vectors().iter().map(stiffness).collect();
    let along_units = least_squares(&columns, &target).into_iter().zip(span.vectors());
    let give = along_units.fold([0.0; 6], |sum, (weight, unit)| plus_scaled(sum, weight, *unit));
    rows.iter().map(|row| dot(*row, give)).collect()
}
