//! Follows a load path to its limits: a limit load, a pole, a loss of ellipticity, or the boundary of the law's domain.

use tipfield_laws::{Ellipticity, Hypothesis, Law, LawError, Response, largest_entry};

use super::paths::{LoadPath, PathFailure, PathPoint};
use crate::checks::tangent::{MAX_STRESS, TYPICAL_STRAIN, bisect};

/// A path covers these multiples of the law's strain scale, and continues at least to a strain of 1000.
const STRAIN_RANGE: [f64; 2] = [1e-2, 1e8];
const MIN_FINAL_STRAIN: f64 = 1e6 * TYPICAL_STRAIN;
/// The largest relative increment of the strain. Steps shrink where the curve bends, and toward the path's end.
const MAX_INCREMENT: f64 = 0.15;
const MIN_INCREMENT_IN_BEND: f64 = 2e-3;
const MIN_INCREMENT: f64 = 1e-11;
const MAX_STEPS: usize = 10_000;
/// A load that deviates by this fraction from the line through the last two points marks a bend.
const BEND_TOLERANCE: f64 = 0.01;
/// A load that is this fraction below the maximum has decreased.
const LOAD_DROP_TOLERANCE: f64 = 1e-6;
/// A load that increases by less than this fraction in one step has reached a plateau.
const PLATEAU_TOLERANCE: f64 = 1e-4;
/// An ellipticity margin below this value is a loss of ellipticity, and not round-off error.
const ELLIPTICITY_THRESHOLD: f64 = -1e-7;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum LimitKind {
    LossOfEllipticity,
    LimitLoad,
    Pole,
    DomainBoundary,
}

impl LimitKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::LossOfEllipticity => "loss of ellipticity",
            Self::LimitLoad => "limit load",
            Self::Pole => "pole",
            Self::DomainBoundary => "edge of the domain",
        }
    }
}

/// A limit on a load path. Its strain or its load may be infinite.
pub(super) struct Limit {
    pub kind: LimitKind,
    pub strain: f64,
    pub load: f64,
}

impl Limit {
    fn at(kind: LimitKind, point: &PathPoint) -> Self {
        Self { kind, strain: point.strain, load: if kind == LimitKind::Pole { f64::INFINITY } else { point.load } }
    }
}

/// The reason why a load path ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PathEnd {
    /// The path has covered the range of strain, or the range of floating-point numbers.
    Completed,
    Failed(PathFailure),
}

/// The points and the limits that were found along a load path.
pub(super) struct TracedPath {
    pub points: Vec<PathPoint>,
    /// The limits, in the order of increasing strain.
    pub limits: Vec<Limit>,
    /// Whether the continuation failed for a reason that is not one of the limits.
    pub has_failed: bool,
}

/// Tests the ellipticity of normalised tangents. The law's own tangent at zero strain cannot be the reference, because
/// it may be zero, infinite or on a kink.
pub(super) struct EllipticityTest(Ellipticity);

impl EllipticityTest {
    pub fn new() -> Result<Self, LawError> {
        let unit = Law::parse("unit.yaml", "stress: eps")?.material(&[], Hypothesis::PlaneStrain)?;
        Ok(Self(Ellipticity::new(&unit)))
    }

    fn margin(&self, state: &Response) -> f64 {
        let size = largest_entry(&state.tangent).max(f64::MIN_POSITIVE);
        self.0.of(&Response { tangent: state.tangent.map(|row| row.map(|entry| entry / size)), ..*state })
    }
}

pub(super) fn follow(path: &LoadPath, scale: f64, ellipticity: &EllipticityTest) -> TracedPath {
    let (mut points, end) = continuation(path, scale);
    let mut limits = Vec::new();
    let mut has_failed = false;
    let peak = peak(path, &points);
    if let Some(peak) = peak.filter(|peak| is_pole(path, &points, peak)) {
        // Without a `positive` name to stop it, the path has stepped over a pole. The points beyond are meaningless.
        points.retain(|point| point.strain < peak.strain);
        limits.push(Limit::at(LimitKind::Pole, &peak));
    } else {
        limits.extend(peak.map(|peak| Limit::at(LimitKind::LimitLoad, &peak)));
        match (end, points.last()) {
            (PathEnd::Completed, _) if peak.is_some() => {}
            (PathEnd::Completed, _) => limits.extend(asymptote(&points)),
            (PathEnd::Failed(_), Some(last)) if is_pole(path, &points, last) => {
                limits.push(Limit::at(LimitKind::Pole, last))
            }
            (PathEnd::Failed(PathFailure::OutsideDomain), Some(last)) => {
                limits.push(Limit::at(LimitKind::DomainBoundary, last))
            }
            (PathEnd::Failed(_), _) => has_failed = true,
        }
    }
    limits.extend(loss_of_ellipticity(path, &points, ellipticity));
    limits.sort_by(|a, b| a.strain.total_cmp(&b.strain));
    TracedPath { points, limits, has_failed }
}

/// Computes the points of a path, by continuation in the strain.
fn continuation(path: &LoadPath, scale: f64) -> (Vec<PathPoint>, PathEnd) {
    let mut last = match path.point(STRAIN_RANGE[0] * scale, None) {
        Ok(first) => first,
        Err(failure) => return (Vec::new(), PathEnd::Failed(failure)),
    };
    let mut points = vec![last];
    let mut step = MAX_INCREMENT;
    for _ in 0..MAX_STEPS {
        if last.strain >= MIN_FINAL_STRAIN.max(STRAIN_RANGE[1] * scale) || is_near_overflow_or_underflow(&last) {
            return (points, PathEnd::Completed);
        }
        match path.point((1.0 + step) * last.strain, Some(&last)) {
            Ok(next) if step > MIN_INCREMENT_IN_BEND && is_bend(&points, &next) => step /= 2.0,
            Ok(next) => {
                last = next;
                points.push(next);
                step = MAX_INCREMENT.min(1.5 * step);
            }
            Err(failure) if step < MIN_INCREMENT => return (points, PathEnd::Failed(failure)),
            Err(_) => step /= 4.0,
        }
    }
    (points, PathEnd::Failed(PathFailure::NotConverged))
}

/// Whether the stress is close to overflow or to underflow.
fn is_near_overflow_or_underflow(point: &PathPoint) -> bool {
    !(1.0 / MAX_STRESS..MAX_STRESS).contains(&point.state.stress.norm())
}

fn is_bend(points: &[PathPoint], next: &PathPoint) -> bool {
    let [.., before, last] = points else { return false };
    let slope = (last.load - before.load) / (last.strain - before.strain);
    let expected = last.load + slope * (next.strain - last.strain);
    (next.load - expected).abs() > BEND_TOLERANCE * last.load.abs()
}

/// The last point between `from` and the strain `beyond` at which `predicate` is true.
fn last_where(
    path: &LoadPath,
    from: PathPoint,
    beyond: f64,
    predicate: impl Fn(&PathPoint, &PathPoint) -> bool,
) -> PathPoint {
    let mut last = from;
    bisect(from.strain, beyond, |strain| match path.point(strain, Some(&last)) {
        Ok(point) if predicate(&last, &point) => {
            last = point;
            true
        }
        _ => false,
    });
    last
}

/// The point of maximum load before the load first decreases.
fn peak(path: &LoadPath, points: &[PathPoint]) -> Option<PathPoint> {
    let mut top = 0;
    for (index, point) in points.iter().enumerate() {
        if point.load > points[top].load {
            top = index;
        } else if point.load < points[top].load - LOAD_DROP_TOLERANCE * points[top].load.abs() {
            let is_increasing = |earlier: &PathPoint, point: &PathPoint| {
                let next = path.point((1.0 + 1e-7) * point.strain, Some(point));
                point.load >= earlier.load && next.is_ok_and(|next| next.load > point.load)
            };
            return Some(last_where(path, points[top.saturating_sub(1)], points[top + 1].strain, is_increasing));
        }
    }
    None
}

/// Whether the load grows without bound toward `end`. The increments of a bounded load would tend to zero there.
fn is_pole(path: &LoadPath, points: &[PathPoint], end: &PathPoint) -> bool {
    let load_before_end = |fraction: f64| {
        let strain = (1.0 - fraction) * end.strain;
        let near = points.iter().rfind(|point| point.strain <= strain)?;
        Some(path.point(strain, Some(near)).ok()?.load)
    };
    let (Some(far), Some(near)) = (load_before_end(1e-2), load_before_end(1e-4)) else { return false };
    near - far > LOAD_DROP_TOLERANCE * near.abs() && end.load - near > 0.5 * (near - far)
}

/// The limit load that a path approaches asymptotically, if there is one.
fn asymptote(points: &[PathPoint]) -> Option<Limit> {
    let [.., before, last] = points else { return None };
    let growth = last.strain / before.strain - 1.0;
    // The remaining increase of the load, if it approaches its limit as the inverse of the strain, or faster.
    let remainder = (last.load - before.load) / growth;
    let is_on_plateau = remainder.abs() * MAX_INCREMENT < PLATEAU_TOLERANCE * last.load.abs();
    is_on_plateau.then_some(Limit { kind: LimitKind::LimitLoad, strain: f64::INFINITY, load: last.load + remainder })
}

fn loss_of_ellipticity(path: &LoadPath, points: &[PathPoint], test: &EllipticityTest) -> Option<Limit> {
    let first_non_elliptic = points.iter().position(|point| test.margin(&point.state) < ELLIPTICITY_THRESHOLD)?;
    let is_elliptic = |point: &PathPoint| test.margin(&point.state) > 0.0;
    let last = match points[..first_non_elliptic].iter().rposition(is_elliptic) {
        Some(index) => last_where(path, points[index], points[index + 1].strain, |_, next| is_elliptic(next)),
        None => points[0],
    };
    Some(Limit::at(LimitKind::LossOfEllipticity, &last))
}
