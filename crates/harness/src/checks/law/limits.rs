//! A load path, followed until the law gives out.

use tipfield_laws::{Ellipticity, Hypothesis, Law, LawError, Response, largest_entry};

use super::paths::{Miss, Path, Station};
use crate::checks::tangent::{LARGEST_STRESS, ORDINARY_STRAIN, bisect};

/// A path runs from this share of the law's scale to this multiple of it, and at least to a strain of 1000.
const RANGE: [f64; 2] = [1e-2, 1e8];
const LEAST_REACH: f64 = 1e6 * ORDINARY_STRAIN;
/// The strain grows by this share at each step. The step shrinks where the curve bends, and toward the path's end.
const LONGEST_STEP: f64 = 0.15;
const SHORTEST_STEP_IN_A_BEND: f64 = 2e-3;
const SHORTEST_STEP: f64 = 1e-11;
const MAX_STEPS: usize = 10_000;
/// A load this share off the line through the last two is a bend.
const BEND: f64 = 0.01;
/// A load this share below the greatest has fallen, and one that gains less than this share in a step has levelled.
const FALLEN: f64 = 1e-6;
const LEVELLED: f64 = 1e-4;
/// A margin of ellipticity this far below zero is no rounding.
const LOST: f64 = -1e-7;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    LossOfEllipticity,
    LimitLoad,
    Pole,
    Edge,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::LossOfEllipticity => "loss of ellipticity",
            Self::LimitLoad => "limit load",
            Self::Pole => "pole",
            Self::Edge => "edge of the domain",
        }
    }
}

/// Something that ends or spoils a path. Its strain or its load may be infinite.
pub(super) struct Limit {
    pub kind: Kind,
    pub strain: f64,
    pub load: f64,
}

impl Limit {
    fn at(kind: Kind, station: &Station) -> Self {
        Self { kind, strain: station.strain, load: if kind == Kind::Pole { f64::INFINITY } else { station.load } }
    }
}

/// Why a path goes no further.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// It has covered the range of strain, or the range of numbers.
    Completed,
    Missed(Miss),
}

/// What was met along a path.
pub(super) struct Course {
    pub stations: Vec<Station>,
    /// In the order that they are met.
    pub limits: Vec<Limit>,
    /// Whether the path was lost for no reason that is among its limits.
    pub is_lost: bool,
}

/// Judges tangents by their shape alone, since a law's own tangent at rest may be zero, infinite or on a kink.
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

pub(super) fn follow(path: &Path, scale: f64, ellipticity: &EllipticityTest) -> Course {
    let (mut stations, ending) = walk(path, scale);
    let mut limits = Vec::new();
    let mut is_lost = false;
    let peak = peak(path, &stations);
    if let Some(peak) = peak.filter(|peak| is_pole(path, &stations, peak)) {
        // With no `positive` name to stop it, the path has stepped over a pole. What lies beyond means nothing.
        stations.retain(|station| station.strain < peak.strain);
        limits.push(Limit::at(Kind::Pole, &peak));
    } else {
        limits.extend(peak.map(|peak| Limit::at(Kind::LimitLoad, &peak)));
        match (ending, stations.last()) {
            (Ending::Completed, _) if peak.is_some() => {}
            (Ending::Completed, _) => limits.extend(asymptote(&stations)),
            (Ending::Missed(_), Some(last)) if is_pole(path, &stations, last) => {
                limits.push(Limit::at(Kind::Pole, last))
            }
            (Ending::Missed(Miss::OutsideDomain), Some(last)) => limits.push(Limit::at(Kind::Edge, last)),
            (Ending::Missed(_), _) => is_lost = true,
        }
    }
    limits.extend(loss_of_ellipticity(path, &stations, ellipticity));
    limits.sort_by(|a, b| a.strain.total_cmp(&b.strain));
    Course { stations, limits, is_lost }
}

/// The stations of a path, by continuation in the strain.
fn walk(path: &Path, scale: f64) -> (Vec<Station>, Ending) {
    let mut last = match path.station(RANGE[0] * scale, None) {
        Ok(first) => first,
        Err(miss) => return (Vec::new(), Ending::Missed(miss)),
    };
    let mut stations = vec![last];
    let mut step = LONGEST_STEP;
    for _ in 0..MAX_STEPS {
        if last.strain >= LEAST_REACH.max(RANGE[1] * scale) || is_out_of_numbers(&last) {
            return (stations, Ending::Completed);
        }
        match path.station((1.0 + step) * last.strain, Some(&last)) {
            Ok(next) if step > SHORTEST_STEP_IN_A_BEND && is_bend(&stations, &next) => step /= 2.0,
            Ok(next) => {
                last = next;
                stations.push(next);
                step = LONGEST_STEP.min(1.5 * step);
            }
            Err(miss) if step < SHORTEST_STEP => return (stations, Ending::Missed(miss)),
            Err(_) => step /= 4.0,
        }
    }
    (stations, Ending::Missed(Miss::NotBalanced))
}

/// Whether the stress is about to overflow, or has all but underflowed.
fn is_out_of_numbers(station: &Station) -> bool {
    !(1.0 / LARGEST_STRESS..LARGEST_STRESS).contains(&station.state.stress.norm())
}

fn is_bend(stations: &[Station], next: &Station) -> bool {
    let [.., before, last] = stations else { return false };
    let slope = (last.load - before.load) / (last.strain - before.strain);
    let expected = last.load + slope * (next.strain - last.strain);
    (next.load - expected).abs() > BEND * last.load.abs()
}

/// The last station between `from` and the strain `beyond` at which something still `holds`.
fn last_where(path: &Path, from: Station, beyond: f64, holds: impl Fn(&Station, &Station) -> bool) -> Station {
    let mut last = from;
    bisect(from.strain, beyond, |strain| match path.station(strain, Some(&last)) {
        Ok(station) if holds(&last, &station) => {
            last = station;
            true
        }
        _ => false,
    });
    last
}

/// Where the load is greatest before it first falls.
fn peak(path: &Path, stations: &[Station]) -> Option<Station> {
    let mut top = 0;
    for (index, station) in stations.iter().enumerate() {
        if station.load > stations[top].load {
            top = index;
        } else if station.load < stations[top].load - FALLEN * stations[top].load.abs() {
            let still_climbs = |earlier: &Station, station: &Station| {
                let next = path.station((1.0 + 1e-7) * station.strain, Some(station));
                station.load >= earlier.load && next.is_ok_and(|next| next.load > station.load)
            };
            return Some(last_where(path, stations[top.saturating_sub(1)], stations[top + 1].strain, still_climbs));
        }
    }
    None
}

/// Whether the load grows without bound toward `end`. If it had a bound, its gains would die away on nearing it.
fn is_pole(path: &Path, stations: &[Station], end: &Station) -> bool {
    let load_short_by = |share: f64| {
        let strain = (1.0 - share) * end.strain;
        let near = stations.iter().rfind(|station| station.strain <= strain)?;
        Some(path.station(strain, Some(near)).ok()?.load)
    };
    let (Some(far), Some(near)) = (load_short_by(1e-2), load_short_by(1e-4)) else { return false };
    near - far > FALLEN * near.abs() && end.load - near > 0.5 * (near - far)
}

/// The limit load that a path has only approached by its end.
fn asymptote(stations: &[Station]) -> Option<Limit> {
    let [.., before, last] = stations else { return None };
    let growth = last.strain / before.strain - 1.0;
    // What is still to come, if the load nears its limit as the inverse of the strain, or faster.
    let remainder = (last.load - before.load) / growth;
    let has_levelled = remainder.abs() * LONGEST_STEP < LEVELLED * last.load.abs();
    has_levelled.then_some(Limit { kind: Kind::LimitLoad, strain: f64::INFINITY, load: last.load + remainder })
}

fn loss_of_ellipticity(path: &Path, stations: &[Station], test: &EllipticityTest) -> Option<Limit> {
    let lost = stations.iter().position(|station| test.margin(&station.state) < LOST)?;
    let is_elliptic = |station: &Station| test.margin(&station.state) > 0.0;
    let last = match stations[..lost].iter().rposition(is_elliptic) {
        Some(index) => last_where(path, stations[index], stations[index + 1].strain, |_, next| is_elliptic(next)),
        None => stations[0],
    };
    Some(Limit::at(Kind::LossOfEllipticity, &last))
}
