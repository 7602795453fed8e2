//! Points and vectors. A plane body lies in z = 0.

use std::array::from_fn;
use std::fmt;

/// The coordinates x, y and z.
pub type Point = [f64; 3];
/// A displacement, a force or a direction.
pub type Vector = [f64; 3];
/// A point or a vector in two dimensions: the components x and y.
pub type Pair = [f64; 2];

pub const AXES: [Vector; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
pub const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

#[inline(always)]
pub fn xy([x, y, _]: Point) -> Pair {
    [x, y]
}

#[inline(always)]
pub fn in_plane([x, y]: Pair) -> Point {
    [x, y, 0.0]
}

#[inline(always)]
pub fn plus<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    from_fn(|i| a[i] + b[i])
}

#[inline(always)]
pub fn minus<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    from_fn(|i| a[i] - b[i])
}

#[inline(always)]
pub fn scaled<const N: usize>(factor: f64, a: [f64; N]) -> [f64; N] {
    from_fn(|i| factor * a[i])
}

/// Computes a + factor · b.
#[inline(always)]
pub fn plus_scaled<const N: usize>(a: [f64; N], factor: f64, b: [f64; N]) -> [f64; N] {
    from_fn(|i| a[i] + factor * b[i])
}

#[inline(always)]
pub fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    let mut sum = a[0] * b[0];
    for i in 1..N {
        sum += a[i] * b[i];
    }
    sum
}

#[inline(always)]
pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The z component of the cross product of two vectors in the plane.
#[inline(always)]
pub fn cross_z(a: Pair, b: Pair) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

#[inline(always)]
pub fn length<const N: usize>(a: [f64; N]) -> f64 {
    dot(a, a).sqrt()
}

#[inline(always)]
pub fn distance<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    length(minus(a, b))
}

#[inline(always)]
pub fn unit<const N: usize>(a: [f64; N]) -> [f64; N] {
    let length = length(a);
    from_fn(|i| a[i] / length)
}

/// The part of `a` that is perpendicular to the unit vector `direction`.
#[inline(always)]
pub fn perpendicular_part<const N: usize>(a: [f64; N], direction: [f64; N]) -> [f64; N] {
    plus_scaled(a, -dot(a, direction), direction)
}

pub fn angle_between(a: Vector, b: Vector) -> f64 {
    length(cross(a, b)).atan2(dot(a, b))
}

/// The vector `a` or its negative, whichever has a positive largest component. If two components have the same
/// magnitude, the later one decides.
pub fn with_canonical_sign(a: Vector) -> Vector {
    const TIE: f64 = 1e-6;
    let nearest = (0..3).rfind(|&i| a.iter().all(|other| other.abs() <= (1.0 + TIE) * a[i].abs()));
    scaled(a[nearest.unwrap_or_default()].signum(), a)
}

/// The vector `a` rotated by 90° anticlockwise.
pub fn left_normal(a: Pair) -> Pair {
    [-a[1], a[0]]
}

/// The linear interpolation from `a`, at t = 0, to `b`, at t = 1.
#[inline(always)]
pub fn interpolate_linearly<const N: usize>(a: [f64; N], b: [f64; N], t: f64) -> [f64; N] {
    plus_scaled(a, t, minus(b, a))
}

pub fn mean(points: impl ExactSizeIterator<Item = Point>) -> Point {
    let count = points.len() as f64;
    points.fold([0.0; 3], plus).map(|sum| sum / count)
}

pub fn distance_to_segment<const N: usize>(point: [f64; N], a: [f64; N], b: [f64; N]) -> f64 {
    let along = minus(b, a);
    distance(point, interpolate_linearly(a, b, (dot(minus(point, a), along) / dot(along, along)).clamp(0.0, 1.0)))
}

/// The lowest and the highest corner of the axis-aligned bounding box of some points.
#[inline(always)]
pub fn bounds<const N: usize>(points: impl IntoIterator<Item = [f64; N]>) -> [[f64; N]; 2] {
    let mut low = [f64::INFINITY; N];
    let mut high = [f64::NEG_INFINITY; N];
    for point in points {
        low = from_fn(|i| low[i].min(point[i]));
        high = from_fn(|i| high[i].max(point[i]));
    }
    [low, high]
}

/// The distance from a point to a box whose edges lie along the axes. It is zero inside the box.
#[inline(always)]
pub fn distance_to_box(point: Point, [low, high]: [Point; 2]) -> f64 {
    length([0, 1, 2].map(|i| (low[i] - point[i]).max(point[i] - high[i]).max(0.0)))
}

/// Whether two boxes overlap, or come within `tolerance` of each other, along every axis.
pub fn are_boxes_near([low, high]: [Point; 2], [other_low, other_high]: [Point; 2], tolerance: f64) -> bool {
    (0..3).all(|i| low[i] - other_high[i] <= tolerance && other_low[i] - high[i] <= tolerance)
}

/// A point as it is shown to the user: with two coordinates in a plane body, and three in a solid.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Location {
    pub point: Point,
    pub is_in_solid: bool,
}

impl Location {
    pub fn coordinates(&self) -> &[f64] {
        &self.point[..2 + usize::from(self.is_in_solid)]
    }
}

/// Writes the coordinates with six significant digits.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = |&value: &f64| {
            let value = format!("{value:.5e}").parse().unwrap_or(value) + 0.0;
            if value == 0.0 || (1e-4..1e9).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
        };
        write!(f, "({})", Vec::from_iter(self.coordinates().iter().map(rounded)).join(", "))
    }
}

/// Formats a point of the plane for a message.
pub fn format_point(point: Pair) -> String {
    Location { point: in_plane(point), is_in_solid: false }.to_string()
}

/// Part of a circle in a plane of constant z. Its angles are in degrees, anticlockwise from the x axis.
#[derive(Clone, Copy, Debug)]
pub struct CircularArc {
    pub centre: Point,
    pub radius: f64,
    pub from: f64,
    pub to: f64,
}

impl CircularArc {
    const STEPS: usize = 180;

    /// The angles at which the arc is sampled, including both ends.
    pub fn angles(&self) -> Vec<f64> {
        (0..=Self::STEPS).map(|step| self.from + (self.to - self.from) * step as f64 / Self::STEPS as f64).collect()
    }

    pub fn point(&self, angle: f64) -> Point {
        let (sin, cos) = angle.to_radians().sin_cos();
        plus_scaled(self.centre, self.radius, [cos, sin, 0.0])
    }
}
