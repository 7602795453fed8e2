//! K by two other routes, which share little with the interaction integral. For Hooke's law,
//!
//! ```text
//! K_I² + K_II² = E′ J          and, as r → 0,          K = E′ δ(r)/8 · √(2π/r)
//! ```
//!
//! where δ is the opening for K_I and the sliding for K_II. The same holds for K_III, with 2μ for E′.

use std::f64::consts::TAU;

use tipfield_algebra::dense::least_squares;
use tipfield_algebra::vector;
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{distance, format_point};
use tipfield_results::{Code, Warning};

use super::area_terms::RingSums;
use super::integrator::TipIntegrator;
use super::intensity::Intensity;
use super::opening::Opening;

/// The opening is read from this many tip cells or this share of the room behind the tip, whichever is further, ...
const FIRST_CELLS: f64 = 2.0;
const FIRST_OF_ROOM: f64 = 0.03;
/// ... to this many times as far, which must lie within the room.
const SPAN: f64 = 3.0;

/// How far K may differ from one of the other two estimates, as a share of its size.
///
/// Each figure is about twice the most that was seen on sound solutions of seeded plates.
struct Allowance {
    always: f64,
    /// Times the size of the cells, over the distance from the tip at which the estimate is taken.
    for_mesh: f64,
    /// Times the stress's departure from the linear law at that distance.
    for_law: f64,
    /// Where K vanishes, as under a stress T along the crack, this share of T √(2πr) stands in for its size.
    of_stress: f64,
    /// Past this share K is only nominal, even where the law explains the difference.
    nominal: f64,
}

const FROM_J: Allowance = Allowance { always: 0.01, for_mesh: 0.15, for_law: 1.0, of_stress: 0.5, nominal: 0.05 };
const FROM_OPENING: Allowance = Allowance { always: 0.03, for_mesh: 0.45, for_law: 2.0, of_stress: 0.1, nominal: 0.4 };

impl Allowance {
    /// What explains a difference of this `share`, at a distance from the tip where `ring` lies.
    fn cause_of(&self, share: f64, domain: &TipIntegrator, distance: f64, ring: &RingSums) -> Cause {
        let order = domain.solution.mesh().order() as f64;
        let cells = domain.tip.cell_size + ring.cell_size() / (2.0 * order);
        let of_mesh = self.always + self.for_mesh * cells / distance;
        if share > of_mesh + self.for_law * ring.moments.nonlinearity() {
            Cause::Unknown
        } else if share > of_mesh.max(self.nominal) {
            Cause::Law
        } else {
            Cause::Slight
        }
    }
}

/// Why two estimates of K differ.
#[derive(Clone, Copy, PartialEq)]
enum Cause {
    /// By no more than the mesh explains, or than a slightly nonlinear law does.
    Slight,
    /// The law explains it, and it is so large that K says little.
    Law,
    Unknown,
}

/// Past this departure from the linear law, its moduli no longer describe the rings.
const FAR_FROM_LINEAR: f64 = 0.5;
/// The share of the displacement, or of the expansion at rest, that the solver's tolerance leaves uncertain.
const NOISE: f64 = 1e-6;

/// The other estimates of K.
#[derive(Clone, Debug, Default)]
pub struct CrossCheck {
    /// √(E′ J), with the sign of J. It stands for the root of K_I² + K_II².
    pub from_j: f64,
    /// K_I, K_II and K_III, if the faces have nodes enough within the room.
    pub from_opening: Option<[f64; 3]>,
    pub(super) warnings: Vec<Warning>,
}

impl CrossCheck {
    /// `found` is the mean over the rings, and `innermost` holds the integrals of the first.
    pub(super) fn new(
        domain: &TipIntegrator,
        modulus: f64,
        found: Intensity,
        innermost: &RingSums,
        profile: &[Opening],
    ) -> Self {
        let at = format_point(domain.tip.at);
        let radius = domain.domain.rings[0];
        let magnitude = found.k1.hypot(found.k2).hypot(found.k3);
        let of_stress = innermost.moments.root_mean_square_stress() * (TAU * radius).sqrt();
        let motion = vector::max_norm(&domain.solution.u) + domain.background.strain.norm() * radius;
        let noise = NOISE * modulus * motion / radius.sqrt();
        let mut check = Self { from_j: (modulus * found.j.abs()).sqrt().copysign(found.j), ..Self::default() };
        if magnitude.max(of_stress) <= noise {
            return check;
        }

        // Squares are compared, since the root would magnify the error of a J near zero.
        let size = magnitude.max(FROM_J.of_stress * of_stress);
        let excess = (modulus * found.j - magnitude * magnitude).abs() / (2.0 * size);
        let of_j = FROM_J.cause_of((excess - noise) / size, domain, radius, innermost);
        if of_j == Cause::Unknown {
            check.warnings.push(Code::KDiffersFromJ.warning(format!(
                "K at {at} is in doubt: its size is {magnitude:.4e}, and J gives {:.4e}, which differs by more than \
                 the mesh and the law explain",
                check.from_j
            )));
        }

        let size = magnitude.max(FROM_OPENING.of_stress * of_stress);
        let window = Window::behind(domain, profile);
        let of_opening =
            window.map(|window| check.compare_with_opening(domain, &window, modulus, found, [size, noise]));
        if innermost.moments.nonlinearity() > FAR_FROM_LINEAR || of_j == Cause::Law || of_opening == Some(Cause::Law) {
            let text = format!(
                "K at {at} is only nominal, since the law is far from linear on its rings: use J, which needs no modulus"
            );
            check.warnings.insert(0, Code::KNominal.warning(text));
        }
        check
    }

    /// The two sets of K are compared against `size`, and may differ by `noise` in any case.
    fn compare_with_opening(
        &mut self,
        domain: &TipIntegrator,
        window: &Window,
        modulus: f64,
        found: Intensity,
        [size, noise]: [f64; 2],
    ) -> Cause {
        let at = format_point(domain.tip.at);
        let difference = |k: &[f64; 3]| distance(*k, [found.k1, found.k2, found.k3]);
        let plain = window.intensities(modulus, false);
        // The term of a load magnifies the mesh's error, and a small load hardly needs it. So the better fit counts.
        let loaded =
            (domain.is_loaded() || !domain.solution.body().is_uniform()).then(|| window.intensities(modulus, true));
        let from_opening = loaded.filter(|loaded| difference(loaded) < difference(&plain)).unwrap_or(plain);
        self.from_opening = Some(from_opening);
        let share = (difference(&from_opening) - noise) / size;
        let cause = FROM_OPENING.cause_of(share, domain, window.start, &domain.across_ring(window.start));
        if cause == Cause::Unknown {
            let [k1, k2, k3] = from_opening;
            let both = if domain.solution.hypothesis() == Hypothesis::AntiPlane {
                format!("K_III is {:.4e}, and the crack's tearing gives {k3:.4e}", found.k3)
            } else {
                format!(
                    "K_I and K_II are {:.4e} and {:.4e}, and the crack's opening gives {k1:.4e} and {k2:.4e}",
                    found.k1, found.k2
                )
            };
            self.warnings.push(Code::KDiffersFromOpening.warning(format!(
                "K at {at} is in doubt: {both}, which differs by more than the mesh and the law explain"
            )));
        }
        cause
    }
}

/// The stretch of a crack from which K is extrapolated.
struct Window<'a> {
    points: &'a [Opening],
    start: f64,
}

impl<'a> Window<'a> {
    fn behind(domain: &TipIntegrator, profile: &'a [Opening]) -> Option<Self> {
        let nearest = (FIRST_CELLS * domain.tip.cell_size).max(FIRST_OF_ROOM * domain.domain.radius);
        let first = profile.iter().position(|point| point.distance >= nearest)?;
        let start = profile[first].distance;
        let last = profile.iter().position(|point| point.distance >= SPAN * start)?.max(first + 2);
        (profile.get(last)?.distance < domain.domain.radius).then(|| Self { points: &profile[first..=last], start })
    }

    /// δ/√r is linear in r near a tip, with a term in √r if a load acts beside it. Least squares give it at r = 0.
    fn intensities(&self, modulus: f64, is_loaded: bool) -> [f64; 3] {
        let power = |exponent: f64| {
            self.points.iter().map(|point| (point.distance / self.start).powf(exponent)).collect::<Vec<_>>()
        };
        let exponents: &[f64] = if is_loaded { &[0.0, 0.5, 1.0] } else { &[0.0, 1.0] };
        let terms = Vec::from_iter(exponents.iter().copied().map(power));
        let at_tip = |jump: fn(&Opening) -> f64| {
            let estimate = |point: &Opening| modulus * jump(point) / 8.0 * (TAU / point.distance).sqrt();
            least_squares(&terms, &Vec::from_iter(self.points.iter().map(estimate)))[0] + 0.0
        };
        [at_tip(|point| point.opening), at_tip(|point| point.sliding), at_tip(|point| point.tearing)]
    }
}
